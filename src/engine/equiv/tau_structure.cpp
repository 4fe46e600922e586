#include "engine/equiv/tau_structure.h"

#include <algorithm>

namespace ssar {

std::span<const Graph::Edge> edges_on(const Graph& graph, StateId state, ActionId action) {
  const auto edges = graph.edges_of(state);
  return {std::ranges::lower_bound(edges, action, {}, &Graph::Edge::action),
          std::ranges::upper_bound(edges, action, {}, &Graph::Edge::action)};
}

// Tarjan's algorithm. The taus of a state are its first edges.
TauComponents tau_components(const Graph& graph, Budget& budget) {
  constexpr std::uint32_t kNone = UINT32_MAX;
  struct Frame {
    std::uint32_t state;
    std::uint32_t position;  // in `open`
    std::size_t edge;
  };
  TauComponents result{{std::vector(graph.size(), kNone)}, std::vector<bool>(graph.size())};
  std::vector<std::uint32_t>& block_of = result.partition.block_of;
  std::vector<std::uint32_t> lowest(graph.size(), kNone);
  std::vector<std::uint32_t> open;
  std::vector<Frame> path;
  const auto enter = [&](std::uint32_t state) {
    lowest[state] = static_cast<std::uint32_t>(open.size());
    path.push_back({state, lowest[state], graph.starts[state]});
    open.push_back(state);
  };
  for (std::uint32_t root = 0; root < graph.size(); ++root) {
    if (lowest[root] == kNone) enter(root);
    while (!path.empty()) {
      budget.tick();
      const auto [state, position, edge] = path.back();
      if (edge < graph.starts[state + 1] && graph.edges[edge].action == ActionId::tau) {
        const std::uint32_t target = index(graph.edges[edge].target);
        if (lowest[target] == kNone) {
          enter(target);
          continue;
        }
        ++path.back().edge;
        if (block_of[target] != kNone) continue;
        lowest[state] = std::min(lowest[state], lowest[target]);
        result.on_cycle[state] = true;
        continue;
      }
      path.pop_back();
      if (lowest[state] != position) continue;
      for (; open.size() > position; open.pop_back()) block_of[open.back()] = result.partition.count;
      ++result.partition.count;
    }
  }
  return result;
}

void TauClosure::close(std::vector<StateId>& states) {
  const auto is_new = [&](StateId state) {
    if (seen_[index(state)]) return false;
    seen_[index(state)] = true;
    return true;
  };
  std::erase_if(states, [&](StateId state) { return !is_new(state); });
  for (std::size_t at = 0; at < states.size(); ++at) {
    budget_.tick();
    for (const Graph::Edge& edge : graph_.edges_of(states[at])) {
      if (edge.action != ActionId::tau) break;
      if (is_new(edge.target)) states.push_back(edge.target);
    }
  }
  for (const StateId state : states) seen_[index(state)] = false;
}

}  // namespace ssar
