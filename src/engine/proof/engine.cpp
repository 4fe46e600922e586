#include <algorithm>

#include "base/assertion.h"
#include "engine/certify.h"
#include "engine/compose/decompose.h"
#include "engine/game/model_check.h"
#include "engine/proof/tagged_listing.h"
#include "engine/registry.h"

namespace ssar {
namespace {

// The moves of a space that stay among the states that were found first.
class FirstStates : public StateSpace {
 public:
  FirstStates(StateSpace& whole, std::size_t count) : whole_(whole), count_(count) {}

  void moves(StateId state, std::vector<Move>& out) override {
    std::vector<Move> all;
    whole_.moves(state, all);
    std::ranges::copy_if(all, std::back_inserter(out), [&](const Move& move) { return index(move.target) < count_; });
  }
  bool terminated(StateId state) override { return whole_.terminated(state); }
  ProcId term(StateId state) override { return whole_.term(state); }
  std::size_t size() const override { return count_; }

 private:
  StateSpace& whole_;
  std::size_t count_;
};

// Without boxes, what holds with some of the moves holds with all. So a short proof is looked for near the start.
std::optional<Strategy> strategy_near_start(const Goal& goal, StateSpace& space, FormulaId formula) {
  constexpr std::size_t kNear = 64;
  const Formulas& formulas = goal.store().formulas;
  const auto is_box = [&](FormulaId part) { return formulas[part].kind == FormulaKind::box; };
  if (std::ranges::any_of(subformulas(formulas, formula), is_box)) return std::nullopt;
  for (std::size_t count = 1; count <= std::min(kNear, space.size()); count *= 2) {
    FirstStates near(space, count);
    if (const auto solution = model_check(goal.store(), near, formula, goal.budget); solution->holds()) {
      return solution->strategy();
    }
  }
  return std::nullopt;
}

// Searching with tags would share nothing between branches. So the game is solved once, and the proof is read off the
// winning strategy.
Decision decide_by_proof(const Goal& goal) {
  Store& store = goal.store();
  FormulaId formula =
      goal.claim.kind == ClaimKind::deadlock_free ? compose::deadlock_freedom(store, goal.process) : goal.formula;
  const auto space = make_term_space(store, goal.process, goal.budget);
  auto solution = model_check(store, *space, formula, goal.budget);
  const bool holds = solution->holds();
  Decision decision{.verdict = verdict_of(holds)};
  if (!holds) {
    decision.trace = solution->trace();
    formula = negate(store.formulas, formula);
    solution = model_check(store, *space, formula, goal.budget);
    SSAR_ASSERT(solution->holds(), "a formula and its negation both fail");
  }

  std::optional<Strategy> near = strategy_near_start(goal, *space, formula);
  tagged::Derivation derivation(store, *space, near ? std::move(*near) : solution->strategy(), goal.budget);
  Note& note = decision.notes.emplace_back(list_proof(store, derivation, goal.process, goal.options.pictures));
  note.key = "proof";
  note.title = holds ? "Proof" : "Proof of the negation";
  try {
    if (goal.options.certify) decision.certificate = certify(derivation);
  } catch (const LimitReached& limit) {
    decision.certificate = missing_certificate(limit.what());
  }
  return decision;
}

}  // namespace

const Engine kProofEngine{"proof", [](const Goal& goal) { return goal.is_branching_time() && goal.is_spelt_out(); },
                          decide_by_proof};

}  // namespace ssar
