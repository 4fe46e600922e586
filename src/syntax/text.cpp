#include "syntax/text.h"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <clocale>
#include <cstdio>
#include <cwctype>
#include <memory>
#include <system_error>
#include <vector>

#include "syntax/input_limits.h"

namespace ssar {
namespace {

constexpr char32_t kReplacement = 0xFFFD;

bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }
bool is_scalar(char32_t point) { return point < 0xD800 || (point > 0xDFFF && point <= 0x10FFFF); }

struct Encoding {
  std::size_t width = 1;
  bool big_endian = false;
};

// By the byte-order mark, or else by the zero bytes of a first character that is ASCII.
Encoding detect_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.size() >= 4 && bytes.substr(2, 2) == "\0\0"sv && bytes[0] != 0) return {4, false};
  if (bytes.size() >= 4 && bytes.starts_with("\0\0"sv) && bytes[3] != 0) return {4, true};
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() >= 2 && bytes[0] != 0 && bytes[1] == 0)) return {2, false};
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() >= 2 && bytes[0] == 0 && bytes[1] != 0)) return {2, true};
  return {};
}

char32_t take_unit(std::string_view& bytes, Encoding encoding) {
  if (bytes.size() < encoding.width) {
    bytes = {};
    return kReplacement;
  }
  char32_t unit = 0;
  for (std::size_t i = 0; i < encoding.width; ++i) {
    unit = (unit << 8U) | static_cast<unsigned char>(bytes[encoding.big_endian ? i : encoding.width - 1 - i]);
  }
  bytes.remove_prefix(encoding.width);
  return unit;
}

char32_t take_character(std::string_view& bytes, Encoding encoding) {
  if (encoding.width == 1) return take_utf8(bytes);
  const char32_t unit = take_unit(bytes, encoding);
  if (encoding.width == 2 && unit >= 0xD800 && unit < 0xDC00) {
    std::string_view rest = bytes;
    const char32_t low = take_unit(rest, encoding);
    if (low < 0xDC00 || low > 0xDFFF) return kReplacement;
    bytes = rest;
    return 0x10000 + ((unit - 0xD800) << 10U) + (low - 0xDC00);
  }
  return is_scalar(unit) ? unit : kReplacement;
}

void append_utf8(std::string& text, char32_t point) {
  if (point < 0x80) return text.push_back(static_cast<char>(point));
  unsigned more = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  text.push_back(static_cast<char>((0xFF80U >> more) | (point >> (6 * more))));
  while (more-- > 0) text.push_back(static_cast<char>(0x80U | ((point >> (6 * more)) & 0x3FU)));
}

bool is_invisible(char32_t point) { return point == 0xFEFF || point == 0x200B || point == 0x2060 || point == 0xAD; }

char32_t plain_form(char32_t point) {
  if (point == 0xA0 || (point >= 0x2000 && point <= 0x200A) || point == 0x202F || point == 0x205F || point == 0x3000) {
    return ' ';
  }
  if (point == '\r' || point == 0x85 || point == 0x2028 || point == 0x2029) return '\n';
  if (point == 0x2018 || point == 0x2019) return '\'';
  if (point == 0x2212) return '-';
  if (point == 0x2217) return '*';
  // ANTLR takes U+FFFF for the end of its input.
  return point == 0xFFFE || point == 0xFFFF ? kReplacement : point;
}

}  // namespace

char32_t take_utf8(std::string_view& bytes) {
  const auto lead = static_cast<unsigned char>(bytes.front());
  const std::string_view rest = bytes.substr(1);
  bytes = rest;
  if (lead < 0x80) return lead;
  const std::size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  if (lead < 0xC2 || lead > 0xF4 || rest.size() < more) return kReplacement;
  char32_t point = lead & (0x3FU >> more);
  for (const char byte : rest.substr(0, more)) {
    if (!is_continuation(byte)) return kReplacement;
    point = (point << 6U) | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  const bool overlong = (more == 2 && point < 0x800) || (more == 3 && point < 0x10000);
  if (overlong || !is_scalar(point)) return kReplacement;
  bytes.remove_prefix(more);
  return point;
}

InputError unreadable(const std::string& path, std::string_view reason, Span place) {
  return {place, fmt::format("cannot read `{}`: {}", path, reason),
          place.known() ? "an import is relative to the file that holds it" : "check the path"};
}

std::string read_bytes(const std::string& path, Budget& budget, Span place) {
  const auto refuse = [&](const std::string& reason) { return unreadable(path, reason, place); };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> opened(path == "-" ? nullptr : std::fopen(path.c_str(), "rb"),
                                                               std::fclose);
  std::FILE* file = path == "-" ? stdin : opened.get();
  if (file == nullptr) throw refuse(std::generic_category().message(errno));
  std::string bytes;
  std::vector<char> block(std::size_t{1} << 16U);
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), file)) {
    if (bytes.size() + count > kMaxFileBytes) throw refuse("it is larger than 1 GiB, which is the limit");
    budget.poll();
    if (bytes.size() + count > bytes.capacity()) budget.reserve_memory(bytes.size());
    bytes.append(block.data(), count);
  }
  if (std::ferror(file) == 0) return bytes;
  const int error = errno;
  budget.poll();  // for Ctrl-C, which ends a read
  throw refuse(std::generic_category().message(error));
}

std::string decode_text(std::string bytes, Budget& budget) {
  // Some tools on Windows still end a file with Ctrl-Z.
  if (bytes.ends_with('\x1A') && detect_encoding(bytes).width == 1) bytes.pop_back();
  if (std::ranges::all_of(bytes, [](unsigned char byte) { return byte > 0 && byte < 0x80 && byte != '\r'; }))
    return bytes;
  const Encoding encoding = detect_encoding(bytes);
  std::string text;
  text.reserve(bytes.size() / encoding.width);
  char32_t previous = 0;
  for (std::string_view rest = bytes; !rest.empty();) {
    budget.tick();
    const char32_t point = take_character(rest, encoding);
    if (!is_invisible(point) && (point != '\n' || previous != '\r')) append_utf8(text, plain_form(point));
    previous = point;
  }
  return text;
}

bool starts_with_capital(std::string_view name) {
  const char32_t first = take_utf8(name);
  if (first < 0x80) return first >= 'A' && first <= 'Z';
  // The user's locale must not decide what a file means.
  static const locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  return unicode != nullptr && iswupper_l(static_cast<wint_t>(first), unicode) != 0;
}

std::string describe_character(std::string_view character) {
  std::string_view rest = character;
  const auto point = static_cast<std::uint32_t>(take_utf8(rest));
  if (point == kReplacement) return "a byte that is not UTF-8";
  if (point < 0x20 || (point >= 0x7F && point < 0xA0)) return fmt::format("the control character U+{:04X}", point);
  if (point < 0x80) return fmt::format("`{}`", character);
  return fmt::format("the character `{}` (U+{:04X})", character, point);
}

std::string abbreviate(std::string_view text) {
  constexpr std::size_t kLongest = 80;
  std::size_t end = std::min({text.size(), text.find('\n'), kLongest});
  if (end == text.size()) return std::string(text);
  while (end > 0 && is_continuation(text[end])) --end;
  return std::string(text.substr(0, end)) + "…";
}

}  // namespace ssar
