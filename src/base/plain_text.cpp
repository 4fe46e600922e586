#include "base/plain_text.h"

#include <algorithm>

namespace ssar {
namespace {

// The length of the well-formed sequence that the text starts with, or 0 (Unicode, table 3-7).
std::size_t sequence_length(std::string_view text) {
  const auto byte = [&](std::size_t at) { return at < text.size() ? static_cast<unsigned char>(text[at]) : 0U; };
  const unsigned lead = byte(0);
  if (lead < 0x80) return 1;
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  if (byte(1) < (lead == 0xE0 ? 0xA0U : lead == 0xF0 ? 0x90U : 0x80U)) return 0;
  if (byte(1) > (lead == 0xED ? 0x9FU : lead == 0xF4 ? 0x8FU : 0xBFU)) return 0;
  for (std::size_t at = 2; at < length; ++at) {
    if ((byte(at) & 0xC0U) != 0x80U) return 0;
  }
  return length;
}

// The C0 and C1 controls, and those that change the direction of writing. UTF-8 sorts as the code points do.
bool is_control(std::string_view letter) {
  if (letter < " ") return letter != "\n" && letter != "\t";
  return (letter >= "\x7F" && letter <= "\u009F") || (letter >= "\u202A" && letter <= "\u202E") ||
         (letter >= "\u2066" && letter <= "\u2069");
}

}  // namespace

std::string without_controls(std::string_view text, std::string_view mark) {
  std::string result;
  while (!text.empty()) {
    const std::string_view letter = text.substr(0, sequence_length(text));
    result += letter.empty() || is_control(letter) ? mark : letter;
    text.remove_prefix(std::max<std::size_t>(letter.size(), 1));
  }
  return result;
}

}  // namespace ssar
