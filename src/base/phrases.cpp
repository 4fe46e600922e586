#include "base/phrases.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>

namespace ssar {
namespace {

std::size_t end_of_label(std::string_view source, std::size_t quote) {
  std::size_t at = quote + 1;
  while (at < source.size() && source[at] != '"') at += source[at] == '\\' ? 2 : 1;
  return std::min(at + 1, source.size());
}

std::size_t end_of_comment(std::string_view source, std::size_t start, std::string_view closer) {
  const std::size_t found = source.find(closer, start + 2);
  return found == std::string_view::npos ? source.size() : found + closer.size();
}

}  // namespace

std::string listed(const std::vector<std::string>& names, std::string_view conjunction, std::size_t most) {
  const std::size_t shown = std::min(names.size(), most);
  std::string text;
  for (std::size_t at = 0; at < shown; ++at) {
    if (at > 0) text += at + 1 == names.size() ? fmt::format(" {} ", conjunction) : ", ";
    text += names[at];
  }
  if (shown < names.size()) text += fmt::format(" {} {} more", conjunction, names.size() - shown);
  return text;
}

std::vector<std::string> wrap_list(const std::vector<std::string>& items, std::size_t width) {
  std::vector<std::string> lines;
  for (const std::string& item : items) {
    if (!lines.empty()) lines.back() += ',';
    if (lines.empty() || lines.back().size() + item.size() >= width) {
      lines.push_back(item);
    } else {
      lines.back() += ' ' + item;
    }
  }
  return lines;
}

std::string clipped(std::string_view text, std::size_t most) {
  std::size_t last_start = 0;
  for (std::size_t at = 0, count = 0; at < text.size(); ++at) {
    if ((static_cast<unsigned char>(text[at]) & 0xC0U) == 0x80U) continue;
    if (count++ == most) return std::string(text.substr(0, last_start)) + "…";
    last_start = at;
  }
  return std::string(text);
}

std::string one_line(std::string_view source) {
  std::string text;
  bool gap = false;
  for (std::size_t at = 0; at < source.size();) {
    const std::string_view two = source.substr(at, 2);
    if (two == "//" || two == "/*" || absl::ascii_isspace(static_cast<unsigned char>(source[at]))) {
      at = two == "//" ? end_of_comment(source, at, "\n") : two == "/*" ? end_of_comment(source, at, "*/") : at + 1;
      gap = !text.empty();
      continue;
    }
    const std::size_t end = source[at] == '"' ? end_of_label(source, at) : at + 1;
    text.append(gap ? " " : "").append(source.substr(at, end - at));
    gap = false;
    at = end;
  }
  return text;
}

}  // namespace ssar
