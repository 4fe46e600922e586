#pragma once

#include <vector>

#include "engine/linear/run_graph.h"
#include "space/state_space.h"

namespace ssar::linear {

class TooManyWeakMoves : public LimitReached {
 public:
  TooManyWeakMoves() : LimitReached(Limit::size, "the process has too many weak moves") {}
};

// The same states with their weak moves: `tau* . a . tau*` for a visible action, and `tau*` for tau, so that every
// state has a tau to itself. A state costs as much as all that it reaches in one weak move.
class WeakSpace final : public StateSpace {
 public:
  // `moves` throws TooManyWeakMoves after about `allowance` steps more than a space with few tau moves would take.
  WeakSpace(StateSpace& plain, Budget& budget, std::size_t allowance = SIZE_MAX)
      : plain_(plain), graph_(plain), budget_(budget), allowance_(allowance) {}

  void moves(StateId state, std::vector<Move>& out) override;
  bool terminated(StateId state) override { return plain_.terminated(state); }
  ProcId term(StateId state) override { return plain_.term(state); }
  bool passes(StateId state, CallTest& test) override { return plain_.passes(state, test); }
  std::size_t size() const override { return plain_.size(); }

  // Weak moves from `start`, each replaced by the fewest plain ones.
  std::vector<Move> spell_out(StateId start, const std::vector<Move>& weak_moves);
  // Completes a finite run that has led to a state without a visible weak move.
  void run_out(StateId state, Trace& run);

 private:
  void close(std::vector<StateId>& states);
  void spell_out(StateId source, const Move& weak_move, std::vector<Move>& out);

  StateSpace& plain_;
  RunGraph graph_;
  Budget& budget_;
  std::size_t allowance_;
  std::size_t steps_ = 0;
  std::size_t states_asked_ = 0;
  LargeArray<bool> is_member_;  // all false between calls of `close`
};

}  // namespace ssar::linear
