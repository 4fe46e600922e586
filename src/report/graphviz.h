#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/dot_string.h"
#include "kernel/action.h"
#include "space/graph.h"

namespace ssar {

// The initial state has an arrow, a terminated state two rings, and a deadlock a red fill. A state shows its entry in
// `state_labels`, or its number if that list is empty.
std::string to_dot(const Graph& graph, const Actions& actions, const std::vector<std::string>& state_labels = {});

struct Drawing {
  enum class Outcome { drawn, no_graphviz, too_slow, failed };
  Outcome outcome = Outcome::failed;
  std::string svg;      // from `<svg` on, so that it is a file and can stand in a page as well
  std::string problem;  // unless drawn: lower case, no full stop
};

// Runs the `dot` on the PATH, without a shell, for at most `seconds`.
Drawing draw_svg(std::string_view graph, double seconds = 20);

}  // namespace ssar
