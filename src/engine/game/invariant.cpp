#include "engine/game/invariant.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "engine/game/model_check.h"
#include "kernel/on_demand.h"
#include "kernel/print.h"
#include "replay/stepper.h"
#include "space/search.h"

namespace ssar {
namespace {

// Evaluates a formula at one state after another. Only the parts that look at moves are games.
class StateJudge {
 public:
  StateJudge(const Goal& goal, StateSpace& space) : goal_(goal), formulas_(goal.store().formulas), space_(space) {}

  bool holds(FormulaId formula, StateId state) {
    const Formula node = formulas_[formula];
    if (node.is_call_test()) return space_.passes(state, formulas_.test(formula)) == (node.kind == FormulaKind::at);
    if (formula <= FormulaId::falsity) return formula == FormulaId::truth;
    // A junction that is shared would be walked once for each way to it.
    if (node.is_junction() && is_small(formula)) {
      const auto part_holds = [&](FormulaId part) { return holds(part, state); };
      return node.kind == FormulaKind::conjunction ? std::ranges::all_of(formulas_.operands(formula), part_holds)
                                                   : std::ranges::any_of(formulas_.operands(formula), part_holds);
    }
    std::function<bool(StateId)>& game = games_[formula];
    if (!game) game = make_state_checker(goal_.store(), space_, formula, goal_.budget);
    return game(state);
  }

  // The `at`s that make the formula fail at the state.
  void add_culprits(FormulaId formula, StateId state, std::vector<FormulaId>& culprits) {
    const Formula node = formulas_[formula];
    if (node.is_call_test()) culprits.push_back(formula);
    if (!node.is_junction() || !is_small(formula)) return;
    for (const FormulaId part : formulas_.operands(formula)) {
      if (holds(part, state)) continue;
      add_culprits(part, state, culprits);
      if (node.kind == FormulaKind::conjunction) return;
    }
  }

 private:
  bool is_small(FormulaId formula) { return size(formula) < kLargest; }

  std::size_t size(FormulaId formula) {
    guard_stack();
    if (!formulas_[formula].is_junction()) return 1;
    if (const auto known = sizes_.find(formula); known != sizes_.end()) return known->second;
    std::size_t sum = 1;
    for (const FormulaId part : formulas_.operands(formula)) sum = std::min(sum + size(part), kLargest);
    return sizes_[formula] = sum;
  }

  static constexpr std::size_t kLargest = 100'000;
  const Goal& goal_;
  const Formulas& formulas_;
  StateSpace& space_;
  std::map<FormulaId, std::function<bool(StateId)>> games_;
  absl::flat_hash_map<FormulaId, std::size_t> sizes_;
};

}  // namespace

Note describe_breach(const Goal& goal, ProcId state, std::span<const FormulaId> culprits) {
  constexpr std::size_t kMostShown = 8;
  Store& store = goal.store();
  Budget budget(limits_for_explaining(goal.options.limits));
  Rules rules(store, budget);
  std::vector<std::string_view> calls;
  add_running_calls(rules, rules.normal(state), calls);
  Note note{"invariant", "The values that break the invariant"};
  bool misses_a_call = false;
  for (const FormulaId culprit : culprits.first(std::min(culprits.size(), kMostShown))) {
    CallTest& test = store.formulas.test(culprit);
    const Phrase place =
        at_line(goal.specification.sources, store.formula_places.find(culprit, goal.claim.formula_span));
    const std::string witness = test.witness(calls, budget);
    misses_a_call = misses_a_call || witness.empty();
    note.add(witness.empty() ? fill("nothing meets {}{}", {test.text(), place}) : fill("{}{}", {witness, place}));
  }
  if (!misses_a_call) return note;
  std::string running;
  for (const std::string_view call : calls) running.append(running.empty() ? "" : ", ").append(call);
  note.add(running.empty() ? "no component is just at such a call" : "the components are at " + running);
  return note;
}

Decision search_against_invariant(const Goal& goal, FormulaId invariant) {
  const std::shared_ptr<StateSpace> space = make_state_space(goal.store(), goal.process, goal.budget);
  StateJudge judge(goal, *space);
  std::optional<Trace> run = find_state(*space, [&](StateId state) { return !judge.holds(invariant, state); });
  Decision decision{.verdict = verdict_of(!run)};
  if (!run) return decision;
  const StateId last = run->prefix.empty() ? StateSpace::kInitial : run->prefix.back().target;
  decision.trace = std::move(run);
  if_room_allows([&] {
    std::vector<FormulaId> culprits;
    judge.add_culprits(invariant, last, culprits);
    if (!culprits.empty()) return decision.notes.push_back(describe_breach(goal, space->term(last), culprits));
    constexpr std::size_t kStrategyNodes = 2000;
    decision.strategy = model_check(goal.store(), *space, invariant, goal.budget, {}, last)->strategy(kStrategyNodes);
    decision.space = space;
  });
  return decision;
}

}  // namespace ssar
