#include "carry/replacement/graphs.h"

#include <absl/container/flat_hash_map.h>

#include "base/assertion.h"

namespace ssar {

SideBySide explore_components(StateSpace& old_one, StateSpace& new_one, absl::FunctionRef<ActionId(ActionId)> label,
                              Budget& budget) {
  const SideBySide both = explore_both(old_one, new_one, budget);
  budget.reserve_memory(both.graph.edges.size() * sizeof(Graph::Edge));
  Graph graph;
  for (std::size_t at = 0; at < both.graph.size(); ++at) {
    budget.tick();
    const auto state = id_at<StateId>(at);
    for (const Graph::Edge& edge : both.graph.edges_of(state)) graph.edges.push_back({label(edge.action), edge.target});
    if (both.graph.terminated[at]) graph.edges.push_back({label(ActionId::idle), state});
    graph.finish_state(false);
  }
  return {std::move(graph), both.second};
}

Graph part_from(const Graph& graph, StateId root, std::vector<StateId>& originals, Budget& budget) {
  Graph part;
  absl::flat_hash_map<StateId, StateId> numbers{{root, StateSpace::kInitial}};
  originals = {root};
  while (part.size() < originals.size()) {
    budget.tick();
    for (const Graph::Edge& edge : graph.edges_of(originals[part.size()])) {
      const auto [entry, is_new] = numbers.try_emplace(edge.target, id_at<StateId>(originals.size()));
      if (is_new) originals.push_back(edge.target);
      part.edges.push_back({edge.action, entry->second});
    }
    part.finish_state(false);
  }
  return part;
}

void GraphSpace::moves(StateId state, std::vector<Move>& out) {
  for (const Graph::Edge& edge : graph_.edges_of(state)) out.push_back({edge.action, edge.action, edge.target});
}

ProcId GraphSpace::term(StateId /*state*/) { SSAR_FAIL("a stored graph was asked for a term"); }

}  // namespace ssar
