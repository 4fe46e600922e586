#include "base/dot_string.h"

namespace ssar {

std::string dot_string(std::string_view text) {
  // Graphviz reads no run of more than 16,384 bytes in a string, and drops a line end that follows a backslash. One
  // byte may become five.
  constexpr std::size_t kLongestRun = 3000;
  std::string result = "\"";
  std::size_t length = 0;
  for (const char letter : text) {
    const bool starts_a_character = (static_cast<unsigned char>(letter) & 0xC0U) != 0x80U;
    if (++length > kLongestRun && starts_a_character) {
      result += "\\\n";
      length = 1;
    }
    switch (letter) {
      case '"': result += "\\\""; break;
      case '\\': result += "\\\\"; break;
      case '&': result += "&amp;"; break;
      case '\n': result += "\\n"; break;
      default: result += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
  }
  return result + '"';
}

}  // namespace ssar
