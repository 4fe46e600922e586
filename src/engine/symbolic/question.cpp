#include "engine/symbolic/question.h"

#include "base/statistics.h"
#include "engine/symbolic/call_tests.h"

namespace ssar::symbolic {
namespace {

// nu X. good && [true]X, where `good` is <true>true || terminated, or mu Y. [tau]Y.
FormulaId formula_asked(const Goal& goal, const Model& model) {
  if (goal.claim.kind == ClaimKind::satisfies) return goal.formula;
  Store& store = goal.store();
  Formulas& formulas = store.formulas;
  std::vector<ActionId> actions;
  actions.reserve(model.events.size());
  for (const Event& event : model.events) actions.push_back(event.action);
  const Labels any{store.actions.set(std::move(actions)), SetId::empty, true};
  const VariableId always = formulas.declare("X", Fixpoint::greatest);
  FormulaId good = formulas.disjunction({formulas.diamond(any, FormulaId::truth), FormulaId::terminated});
  if (goal.claim.kind == ClaimKind::divergence_free) {
    const VariableId settles = formulas.declare("Y", Fixpoint::least);
    good = formulas.variable(settles);
    formulas.define(settles, formulas.box(store.actions.only(ActionId::tau), good));
  }
  formulas.define(always, formulas.conjunction({good, formulas.box(any, formulas.variable(always))}));
  return formulas.variable(always);
}

Meaning meaning_of_tests(Store& store, const Answered& answered) {
  Meaning tests;
  for (const FormulaId part : subformulas(store.formulas, answered.formula)) {
    if (!store.formulas[part].is_call_test()) continue;
    const Set passing = states_passing(store, answered.explored, dynamic_cast<PatternTest&>(store.formulas.test(part)));
    tests[part] =
        store.formulas[part].kind == FormulaKind::at ? passing : answered.explored.system->reachable() - passing;
  }
  return tests;
}

}  // namespace

Answered answer(const Goal& goal, Budget& budget, std::uint64_t most_work) {
  // The calls of a component are then those of its own state.
  const network::Effort effort{.nests = !has_call_test(goal.store().formulas, goal.formula)};
  Answered answered{explore_symbolically(goal.store(), goal.process, budget, effort, most_work)};
  System& system = *answered.explored.system;
  const PhaseTimer timer("evaluate");
  const std::uint64_t work = system.diagrams().work();
  answered.formula = formula_asked(goal, system.model());
  answered.meaning = evaluate(goal.store(), system, answered.formula, meaning_of_tests(goal.store(), answered));
  answered.holds = answered.meaning.at(answered.formula).contains(system.start());
  timer.count("operations", system.diagrams().work() - work);
  return answered;
}

}  // namespace ssar::symbolic
