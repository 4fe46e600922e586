#include "engine/linear/quotient_space.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "engine/linear/lassos.h"
#include "engine/linear/weak_space.h"

namespace ssar::linear {

std::unique_ptr<QuotientSpace> QuotientSpace::make(StateSpace& plain, std::size_t max_moves, Budget& budget) {
  std::vector<Move> moves;
  for (std::size_t state = 0, count = 0; state < plain.size(); ++state, moves.clear()) {
    budget.tick();
    plain.moves(id_at<StateId>(state), moves);
    count += moves.size();
    if (count > max_moves) return nullptr;
  }
  const MinimiseOptions options{.equivalence = Equivalence::branching, .keep_termination = true};
  return std::make_unique<QuotientSpace>(plain, minimise(explore(plain, budget), options, budget), budget);
}

void QuotientSpace::moves(StateId state, std::vector<Move>& out) {
  for (const Graph::Edge& edge : quotient_.graph.edges_of(state))
    out.push_back({edge.action, edge.action, edge.target});
}

ProcId QuotientSpace::term(StateId state) {
  const auto first = std::ranges::find(quotient_.class_of, state) - quotient_.class_of.begin();
  return plain_.term(id_at<StateId>(static_cast<std::size_t>(first)));
}

// Each state of a class reaches each of the class's moves by tau within it. Returns the state after the move.
StateId QuotientSpace::follow(StateId state, const Move& move, std::vector<Move>& out) {
  absl::flat_hash_map<StateId, std::pair<StateId, Move>> origins{{state, {}}};
  std::vector<StateId> queue{state};
  std::vector<Move> moves;
  for (std::size_t head = 0;; ++head, moves.clear()) {
    budget_.tick();
    const StateId source = queue.at(head);
    plain_.moves(source, moves);
    for (const Move& one : moves) {
      if (one.action == move.action && class_of(one.target) == move.target) {
        const auto known = static_cast<std::ptrdiff_t>(out.size());
        out.push_back(one);
        for (StateId at = source; at != state; at = origins.at(at).first) out.push_back(origins.at(at).second);
        std::reverse(out.begin() + known, out.end());
        return one.target;
      }
      const bool is_inert = one.action == ActionId::tau && class_of(one.target) == class_of(state);
      if (is_inert && origins.try_emplace(one.target, source, one).second) queue.push_back(one.target);
    }
  }
}

Trace QuotientSpace::lift(const Trace& run) {
  Trace lifted{.truncated = run.truncated};
  StateId state = kInitial;
  for (const Move& move : run.prefix) state = follow(state, move, lifted.prefix);
  if (run.loop.empty()) {
    if (quotient_.graph.edges_of(class_of(state)).empty()) WeakSpace(plain_, budget_).run_out(state, lifted);
    return fold(std::move(lifted), kInitial);
  }
  // A lap may end in another state of the class where it began.
  absl::flat_hash_map<StateId, std::ptrdiff_t> laps;
  while (laps.try_emplace(state, lifted.prefix.size()).second) {
    for (const Move& move : run.loop) state = follow(state, move, lifted.prefix);
  }
  const auto turn = lifted.prefix.begin() + laps.at(state);
  lifted.loop.assign(turn, lifted.prefix.end());
  lifted.prefix.erase(turn, lifted.prefix.end());
  return fold(std::move(lifted), kInitial);
}

}  // namespace ssar::linear
