#include "kernel/label_order.h"

#include <absl/strings/str_join.h>

#include <algorithm>
#include <vector>

namespace ssar {

bool has_unordered_parts(std::string_view label) {
  return label.find('{') != std::string_view::npos || label.find("->") != std::string_view::npos;
}

std::string with_parts_in_order(std::string_view label) {
  // Each level copies its text once more.
  constexpr std::size_t kDeepest = 200;
  struct Bracket {
    char opening = '(';
    bool is_map = false;
    std::vector<std::string> parts = std::vector<std::string>(1);
  };
  std::vector<Bracket> open(1);
  bool is_quoted = false;
  for (std::size_t at = 0; at < label.size(); ++at) {
    const char letter = label[at];
    is_quoted = is_quoted != (letter == '"');
    const auto is_one_of = [&](std::string_view signs) {
      return !is_quoted && signs.find(letter) != std::string_view::npos;
    };
    Bracket& inner = open.back();
    if (is_one_of("([{")) {
      if (open.size() > kDeepest) return std::string(label);
      open.push_back({letter});
    } else if (is_one_of(")]}")) {
      if (open.size() == 1) return std::string(label);
      if (inner.opening == '{' || inner.is_map) std::ranges::sort(inner.parts);
      const std::string text = inner.opening + absl::StrJoin(inner.parts, ",") + letter;
      open.pop_back();
      open.back().parts.back() += text;
    } else if (is_one_of(",")) {
      inner.parts.emplace_back();
    } else if (is_one_of("-") && inner.opening == '[' && label.substr(at, 2) == "->") {
      inner.is_map = true;
      std::string& entry = inner.parts.back();
      entry.erase(entry.find_last_not_of(' ') + 1).append("->");
      at = std::min(label.find_first_not_of(' ', at + 2), label.size()) - 1;
    } else {
      inner.parts.back() += letter;
    }
  }
  return open.size() == 1 ? absl::StrJoin(open.front().parts, ",") : std::string(label);
}

}  // namespace ssar
