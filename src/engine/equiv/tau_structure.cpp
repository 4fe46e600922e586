#include "engine/equiv/tau_structure.h"

#include <algorithm>

#include "base/graph.h"

namespace ssar {

std::span<const Graph::Edge> edges_on(const Graph& graph, StateId state, ActionId action) {
  const auto edges = graph.edges_of(state);
  return {std::ranges::lower_bound(edges, action, {}, &Graph::Edge::action),
          std::ranges::upper_bound(edges, action, {}, &Graph::Edge::action)};
}

// The taus of a state are its first edges.
TauComponents tau_components(const Graph& graph, Budget& budget) {
  const auto successor = [&](std::uint32_t state, std::uint32_t at) {
    const std::size_t edge = graph.starts[state] + at;
    const bool is_tau = edge < graph.starts[state + 1] && graph.edges[edge].action == ActionId::tau;
    return is_tau ? index(graph.edges[edge].target) : kNoMoreEdges;
  };
  StrongComponents found = strong_components(graph.size(), successor, budget);
  return {{std::move(found.component), found.count}, std::move(found.cyclic)};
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
