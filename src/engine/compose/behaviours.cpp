#include "engine/compose/behaviours.h"

#include "engine/equiv/minimise.h"
#include "kernel/spawning.h"

namespace ssar::compose {

const Behaviour& Behaviours::of(ProcId component, std::size_t horizon) {
  const auto [known, is_new] = entries_.try_emplace(component);
  Entry& entry = known->second;
  if (is_new && may_grow(store_.processes, component)) {
    entry.space = make_state_space(store_, component, budget_);
  } else if (is_new) {
    const Graph graph = explore(*make_state_space(store_, component, budget_), budget_);
    entry.behaviour = minimised(graph, graph.size());
  }
  if (entry.space && entry.explored.size() < horizon) extend(entry, horizon);
  return entry.behaviour;
}

void Behaviours::extend(Entry& entry, std::size_t horizon) {
  StateSpace& space = *entry.space;
  std::vector<Move> moves;
  while (entry.explored.size() < std::min(horizon, space.size())) {
    budget_.tick();
    const auto state = id_at<StateId>(entry.explored.size());
    moves.clear();
    space.moves(state, moves);
    for (const Move& move : moves) entry.explored.edges.push_back({move.action, move.target});
    entry.explored.finish_state(space.terminated(state));
  }
  Graph graph = entry.explored;
  while (graph.size() < space.size()) {
    graph.edges.push_back({ActionId::idle, id_at<StateId>(graph.size())});
    graph.finish_state(false);
  }
  entry.behaviour = minimised(graph, entry.explored.size());
  if (!entry.behaviour.is_cut) entry = {std::move(entry.behaviour)};
}

Behaviour Behaviours::minimised(const Graph& graph, std::size_t states) {
  return {graph.size(), minimise(graph, {.keep_termination = true}, budget_).graph, states < graph.size()};
}

}  // namespace ssar::compose
