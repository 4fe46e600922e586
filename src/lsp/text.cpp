#include "lsp/text.h"

#include <algorithm>

#include "lsp/connection.h"

namespace ssar::lsp {
namespace {

bool is_ignored(std::string_view letter) {
  return letter == "\uFEFF" || letter == "\u200B" || letter == "\u2060" || letter == "\u00AD";
}

bool ends_a_library_line(std::string_view letter) {
  return letter == "\xC2\x85" || letter == "\u2028" || letter == "\u2029";
}

std::size_t units_of(std::string_view letter) { return letter.size() == 4 ? 2 : 1; }

}  // namespace

Text::Text(std::string bytes) : bytes_(std::move(bytes)) {
  for (std::size_t at = 0; at < bytes_.size();) {
    const char first = bytes_[at];
    if (static_cast<unsigned char>(first) >= 0x80U) {
      is_ascii_ = false;
      const std::string_view letter = letter_at(at);
      at += letter.size();
      if (ends_a_library_line(letter)) library_lines_.push_back(at);
      continue;
    }
    ++at;
    if (first != '\n' && (first != '\r' || bytes_[at] == '\n')) continue;
    lines_.push_back(at);
    library_lines_.push_back(at);
  }
}

std::string_view Text::letter_at(std::size_t offset) const {
  const bool has_more = static_cast<unsigned char>(bytes_[offset]) >= 0xC0U;
  std::size_t end = offset + 1;
  while (has_more && (static_cast<unsigned char>(bytes_[end]) & 0xC0U) == 0x80U) ++end;
  return std::string_view(bytes_).substr(offset, end - offset);
}

std::size_t Text::offset_of(unsigned line, unsigned column) const {
  if (line == 0 || column == 0) return 0;
  if (line > library_lines_.size()) return bytes_.size();
  std::size_t at = library_lines_[line - 1];
  if (is_ascii_) return std::min(at + column - 1, bytes_.size());
  for (; column > 1 && at < bytes_.size(); at += letter_at(at).size()) column -= is_ignored(letter_at(at)) ? 0 : 1;
  return at;
}

Bytes Text::bytes_of(const api::Place& place) const {
  Bytes range{offset_of(place.line, place.column), offset_of(place.end_line, place.end_column)};
  while (range.begin < range.end && is_ignored(letter_at(range.begin))) range.begin += letter_at(range.begin).size();
  return {range.begin, std::max(range.begin, range.end)};
}

std::string_view Text::at(const api::Place& place) const {
  const Bytes range = bytes_of(place);
  return std::string_view(bytes_).substr(range.begin, range.end - range.begin);
}

std::size_t Text::offset_of(const Json& position) const {
  if (!position.at("line").is_number_integer() || !position.at("character").is_number_integer())
    throw Refusal(ErrorCode::invalid_params, "a position is made of whole numbers");
  const auto line = position.at("line").get<std::size_t>();
  const auto character = position.at("character").get<std::size_t>();
  if (line >= lines_.size()) return bytes_.size();
  std::size_t at = lines_[line];
  for (std::size_t units = 0; units < character && at < bytes_.size() && bytes_[at] != '\n' && bytes_[at] != '\r';) {
    units += units_of(letter_at(at));
    at += letter_at(at).size();
  }
  return at;
}

Json Text::position_at(std::size_t offset) const {
  const auto line = std::ranges::upper_bound(lines_, offset) - 1;
  std::size_t units = is_ascii_ ? offset - *line : 0;
  for (std::size_t at = *line; !is_ascii_ && at < offset; at += letter_at(at).size()) units += units_of(letter_at(at));
  return {{"line", line - lines_.begin()}, {"character", units}};
}

Json Text::range_of(Bytes range) const {
  return {{"start", position_at(range.begin)}, {"end", position_at(range.end)}};
}

unsigned Text::library_line_at(std::size_t offset) const {
  return static_cast<unsigned>(std::ranges::upper_bound(library_lines_, offset) - library_lines_.begin());
}

}  // namespace ssar::lsp
