#pragma once

#include <exception>
#include <map>
#include <memory>
#include <optional>
#include <span>

#include "engine/game/model_check.h"
#include "engine/linear/quotient_space.h"
#include "engine/linear/run_search.h"
#include "engine/linear/weak_space.h"

namespace ssar::linear {

// A fair run that satisfies the operand of a `someruns`, or violates that of an `allruns`. It is made of
// Checker::moves.
struct Witness {
  FormulaId quantifier = FormulaId::truth;
  std::vector<Move> lead;  // from the initial state to where the quantifier is read
  Trace run;               // without a loop if `decided_after` is set and no fair cycle is near
  // The number of moves of `run` after which every way to go on would do as well, if that is known.
  std::optional<std::size_t> decided_after;

  StateId start() const { return lead.empty() ? StateSpace::kInitial : lead.back().target; }
};

// Formulas with path quantifiers, on one process and under one list of assumptions, none of which may have a path
// quantifier itself. Under `progress`, the open modalities must hold tau.
//
// The branching part goes to the game, for which a path quantifier is an atom, and each path quantifier to a RunSearch,
// for which `state(…)` is an atom. Each such formula has one solver for all states.
class Checker {
 public:
  // The allowance is that of WeakSpace.
  Checker(const Store& store, StateSpace& plain, std::span<const Fairness> fairness, Budget& budget,
          std::size_t allowance = SIZE_MAX);
  // For assumptions with `progress` among them.
  Checker(const Store& store, QuotientSpace& quotient, std::span<const Fairness> fairness, Budget& budget);
  Checker(const Checker&) = delete;
  Checker& operator=(const Checker&) = delete;
  ~Checker() = default;

  // At the initial state. Call it once.
  bool decide(FormulaId formula);
  // The run that settles the verdict, where there is one path to one quantifier that has one.
  std::optional<Witness> witness();
  // Otherwise, the game's own evidence where that is one run.
  std::optional<Trace> branching_trace();
  // From the initial state. Nothing if that takes much longer than all else has.
  std::optional<bool> has_fair_run();
  // Any will do. Nothing if none is found within about `max_work`, as RunSearch counts it.
  std::optional<Trace> fair_lasso(StateId start, std::size_t max_work);

  // The moves of the process itself: no idling, and tau spelt out. A run that ends has no loop.
  Trace plain_run(Trace run);
  // Where those runs lie.
  StateSpace& plain() { return quotient_ != nullptr ? quotient_->plain() : plain_; }
  // Those that the formula is read on: the weak ones under `progress`, and the idle move where there is no other.
  std::vector<Move> moves(StateId state);

  // For a path quantifier or the operand of a `state`, if it was asked about that state.
  std::optional<bool> known(StateId state, FormulaId formula) const;
  // Of a path quantifier, if it was asked about any state.
  RunSearch* search(FormulaId quantifier);
  bool has_played_game() const { return has_played_game_; }
  // Of all searches, as RunSearch counts it.
  std::size_t work() const;

 private:
  enum class Answer : std::uint8_t { unknown, no, yes };
  struct Question {
    std::unique_ptr<RunSearch> search;
    std::function<bool(StateId)> game;
    LargeArray<Answer> answers;
    std::exception_ptr cut_off;  // the limit that ended its solver
  };

  StateSpace& space() { return weak_ ? *weak_ : plain_; }
  Question& question(FormulaId formula);
  bool holds(StateId state, FormulaId formula);
  bool solve(Question& asked, StateId state, FormulaId formula);
  bool evaluate(StateId state, FormulaId formula);
  std::optional<Witness> follow_strategy();
  void complete(Witness& witness);
  Trace spell_out(const Trace& weak_run);

  const Store& store_;
  StateSpace& plain_;
  QuotientSpace* quotient_ = nullptr;  // if plain_ is one
  Budget& budget_;
  std::unique_ptr<WeakSpace> weak_;
  RunGraph graph_;
  StateOracle oracle_;
  Assumptions assumptions_;
  Runs runs_;
  std::map<FormulaId, Question> questions_;
  bool has_played_game_ = false;

  FormulaId formula_ = FormulaId::truth;
  bool holds_ = false;
  std::unique_ptr<Solution> solution_;  // unless the formula is a path quantifier
};

inline bool is_path_quantifier(Formula node) {
  return node.kind == FormulaKind::all_runs || node.kind == FormulaKind::some_runs;
}

}  // namespace ssar::linear
