#include "exchange/dot_writer.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/dot_string.h"
#include "base/plain_text.h"

namespace ssar {

std::string to_dot(const Graph& graph, const Actions& actions, const std::vector<std::string>& state_labels) {
  const auto is_number = [](const std::string& label) {
    return label.find_first_not_of("0123456789") == std::string::npos;
  };
  std::string text = fmt::format(
      "digraph lts {{\n  rankdir=LR;\n  node [fontname=Helvetica, fontsize=11, {}];\n"
      "  edge [fontname=Helvetica, fontsize=11];\n  start [shape=point];\n  start -> 0;\n",
      std::ranges::all_of(state_labels, is_number) ? "shape=circle" : "shape=box, style=rounded");
  for (std::size_t state = 0; state < graph.size(); ++state) {
    const auto edges = graph.edges_of(id_at<StateId>(state));
    const char* ending = graph.terminated[state] ? ", peripheries=2" : ", style=\"rounded,filled\", fillcolor=salmon";
    text += fmt::format("  {} [label={}{}];\n", state,
                        dot_string(state_labels.empty() ? std::to_string(state) : state_labels[state]),
                        edges.empty() ? ending : "");
    for (const Graph::Edge& edge : edges) {
      text += fmt::format("  {} -> {} [label={}{}];\n", state, index(edge.target),
                          dot_string(actions.label(edge.action)), edge.action == ActionId::tau ? ", style=dashed" : "");
    }
  }
  return without_controls(text, " ") + "}\n";
}

}  // namespace ssar
