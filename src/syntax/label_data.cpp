#include "syntax/label_data.h"

#include <vector>

namespace ssar {

void for_each_datum(std::string_view label,
                    absl::FunctionRef<void(const std::string& position, std::string_view datum)> visit) {
  struct Bracket {
    std::size_t outer_start;  // of the datum that it belongs to
    std::size_t stem;         // the length of the position up to this bracket
    std::size_t argument = 0;
  };
  // A position is as long as its datum is deep, so all of them together cost the square of the depth.
  constexpr std::size_t kDeepest = 200;
  std::vector<Bracket> open;
  std::string position;
  std::size_t start = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < label.size() && open.size() <= kDeepest; ++at) {
    const char letter = label[at];
    if (letter == '"') quoted = !quoted;
    if (quoted) continue;
    if (letter == '|' && open.empty()) {
      start = at + 1;
    } else if (letter == '(' || letter == '[' || letter == '{') {
      position += label.substr(start, at + 1 - start);
      open.push_back({start, position.size()});
      position += "0 ";
      start = at + 1;
    } else if (!open.empty() && (letter == ',' || letter == ')' || letter == ']' || letter == '}')) {
      if (at > start) visit(position, label.substr(start, at - start));
      if (letter == ',') {
        start = at + 1;
        ++open.back().argument;
      } else {
        start = open.back().outer_start;
        open.pop_back();
      }
      position.resize(open.empty() ? 0 : open.back().stem);
      if (!open.empty()) position += std::to_string(open.back().argument) + " ";
    }
  }
}

}  // namespace ssar
