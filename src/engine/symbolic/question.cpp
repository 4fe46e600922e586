#include "engine/symbolic/question.h"

#include "base/statistics.h"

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

}  // namespace

Answered answer(const Goal& goal, Budget& budget, std::uint64_t most_work) {
  Answered answered{explore_symbolically(goal.store(), goal.process, budget, {}, most_work)};
  System& system = *answered.explored.system;
  const PhaseTimer timer("evaluate");
  const std::uint64_t work = system.diagrams().work();
  answered.formula = formula_asked(goal, system.model());
  answered.meaning = evaluate(goal.store(), system, answered.formula);
  answered.holds = answered.meaning.at(answered.formula).contains(system.start());
  timer.count("operations", system.diagrams().work() - work);
  return answered;
}

}  // namespace ssar::symbolic
