#pragma once

#include <map>
#include <span>
#include <vector>

#include "kernel/claim.h"
#include "support/naive.h"

namespace ssar {

// The meaning of path formulas and assumptions on one lasso, straight from their definitions. Its `state(…)` formulas
// have no path quantifier.
class NaiveRuns {
 public:
  NaiveRuns(const Store& store, const Graph& graph) : store_(store), graph_(graph) {}

  // A lasso starts at the initial state, and idles where there is no move.
  bool is_run(const Trace& lasso) const;
  bool is_fair(const Trace& lasso, std::span<const Fairness> fairness);
  bool satisfies(const Trace& lasso, FormulaId path) { return evaluate(lasso, path, {}).front(); }
  // Those with at most so many moves.
  std::vector<Trace> lassos(std::size_t length) const;

 private:
  using Truth = std::vector<bool>;  // by position

  std::vector<Move> moves(StateId state) const;
  void extend(std::vector<Move>& path, std::size_t length, std::vector<Trace>& found) const;
  Truth evaluate(const Trace& lasso, FormulaId id, std::map<FormulaId, Truth> bound);

  const Store& store_;
  const Graph& graph_;
  std::map<FormulaId, std::vector<bool>> denotations_;
};

}  // namespace ssar
