#include "engine/equiv/comparison.h"

#include "engine/equiv/distinguish.h"

namespace ssar {
namespace {

Graph explore_beginning(StateSpace& space, std::size_t horizon) {
  Graph graph;
  std::vector<Move> moves;
  while (graph.size() < space.size()) {
    moves.clear();
    if (space.size() <= horizon) space.moves(id_at<StateId>(graph.size()), moves);
    for (const Move& move : moves) graph.edges.push_back({move.action, move.target});
    graph.finish_state(false);
  }
  return graph;
}

SideBySide side_by_side(Graph graph, const Graph& other, Budget& budget) {
  const std::size_t offset = graph.size();
  budget.reserve_memory((graph.edges.size() + other.edges.size()) * sizeof(Graph::Edge));
  graph.edges.reserve(graph.edges.size() + other.edges.size());
  for (std::size_t state = 0; state < other.size(); ++state) {
    budget.tick();
    for (const Graph::Edge& edge : other.edges_of(id_at<StateId>(state))) {
      graph.edges.push_back({edge.action, id_at<StateId>(offset + index(edge.target))});
    }
    graph.finish_state(other.terminated[state]);
  }
  return {std::move(graph), id_at<StateId>(offset)};
}

}  // namespace

SideBySide explore_both(StateSpace& first, StateSpace& second, Budget& budget) {
  Graph graph = explore(first, budget);
  return side_by_side(std::move(graph), explore(second, budget), budget);
}

SideBySide explore_beginnings(StateSpace& first, StateSpace& second, std::size_t horizon, Budget& budget) {
  Graph graph = explore_beginning(first, horizon);
  return side_by_side(std::move(graph), explore_beginning(second, horizon), budget);
}

ClassComparison::ClassComparison(SideBySide both, ClaimKind kind, Budget& budget)
    : equivalence_(equivalence_of(kind)),
      quotient_(minimise(std::exchange(both.graph, {}), {equivalence_}, budget)),
      second_(quotient_.class_of[index(both.second)]) {
  if (kind == ClaimKind::simulates) game_.emplace(quotient_.graph, second_, StateSpace::kInitial, budget);
}

Distinction ClassComparison::distinction(Budget& budget) const {
  return game_ ? game_->distinction(budget)
               : distinguish(quotient_.graph, equivalence_, StateSpace::kInitial, second_, budget);
}

Equivalence equivalence_of(ClaimKind kind) {
  if (kind == ClaimKind::branching_bisimilar) return Equivalence::branching;
  return kind == ClaimKind::weakly_bisimilar ? Equivalence::weak : Equivalence::strong;
}

RefinementModel model_of(ClaimKind kind) {
  if (kind == ClaimKind::deadlock_and_divergence_free) return {.divergence = true, .deadlock = true};
  if (is_about_itself(kind))
    return {.refusals = true, .divergence = kind != ClaimKind::deterministic, .determinism = true};
  const bool both = kind == ClaimKind::failures_divergence_refinement;
  return {.refusals = both || kind == ClaimKind::failures_refinement,
          .divergence = both || kind == ClaimKind::divergence_free};
}

}  // namespace ssar
