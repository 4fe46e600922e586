#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "base/limits.h"
#include "evidence/strategy.h"
#include "kernel/store.h"
#include "space/state_space.h"

namespace ssar {

// The start of evidence that branches: a run, and the winner's strategy from the state where it ends.
struct Stem {
  Trace run;
  Strategy rest;
};

// A solved game. It refers to the store, the state space and the budget that it was solved with.
class Solution {
 public:
  Solution() = default;
  Solution(const Solution&) = delete;
  Solution& operator=(const Solution&) = delete;
  virtual ~Solution() = default;

  virtual bool holds() const = 0;
  // The winner's strategy, breadth first, cut after about `max_nodes`.
  virtual Strategy strategy(std::size_t max_nodes = SIZE_MAX) = 0;
  // The evidence as one path or lasso from the start, where it has that shape: a counterexample, or the witness of a
  // diamond formula. A finite one is as short as any in the explored part of the game.
  virtual std::optional<Trace> trace() = 0;
  // Where there is no trace: the shortest run to a state at which the loser has a choice, such as the state that breaks
  // an invariant. Nothing if the loser has one at once.
  virtual std::optional<Stem> stem(std::size_t max_nodes) = 0;
};

// Says whether a closed formula of kind all_runs or some_runs holds at a state.
using PathOracle = std::function<bool(StateId, FormulaId)>;

// Local model checking for the full modal μ-calculus. It stops as soon as the verdict is known, also on an infinite
// state space.
std::unique_ptr<Solution> model_check(const Store& store, StateSpace& space, FormulaId formula, Budget& budget,
                                      const PathOracle& oracle = {}, StateId start = StateSpace::kInitial);

// Checks one formula at any number of states, and keeps what it has decided: all queries together cost about as much as
// one solution of the whole game, and each is still local. It refers to the store, the state space and the budget.
std::function<bool(StateId)> make_state_checker(const Store& store, StateSpace& space, FormulaId formula,
                                                Budget& budget, PathOracle oracle = {});

}  // namespace ssar
