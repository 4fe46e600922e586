#include "engine/proof/tagged_derivation.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/assertion.h"
#include "base/stack.h"
#include "evidence/json_text.h"

namespace ssar::tagged {

Derivation::Derivation(Store& store, StateSpace& space, Strategy strategy, Budget& budget)
    : store_(store), space_(space), strategy_(std::move(strategy)), budget_(budget), calculus_(store, budget) {
  for (Node node = 0; node < strategy_.nodes.size(); ++node) {
    budget.tick();
    nodes_.try_emplace({space.term(strategy_.nodes[node].state), strategy_.nodes[node].formula}, node);
  }
  add(0, {space.term(strategy_.nodes.front().state), strategy_.nodes.front().formula});
}

StepId Derivation::add(Node node, const Sequent& goal) {
  budget_.tick();
  const auto [entry, is_new] = numbers_.try_emplace(Key{node, goal.term, goal.formula, goal.context}, steps_.size());
  if (is_new) {
    steps_.push_back({goal});
    node_of_step_.push_back(node);
  }
  return entry->second;
}

const ProofStep& Derivation::step(StepId id) {
  ProofStep& step = steps_[id];
  if (!step.rule.empty()) return step;
  const Node node = node_of_step_[id];
  std::vector<Sequent> options = calculus_.options(step.goal);
  const FormulaKind kind = store_.formulas[step.goal.formula].kind;
  if (kind == FormulaKind::disjunction || kind == FormulaKind::diamond) {
    const auto chosen =
        std::ranges::find_if(options, [&](const Sequent& option) { return leads_to_choice(node, step.goal, option); });
    SSAR_ASSERT(chosen != options.end(), "no rule of the proof system follows the winning strategy");
    step.pick = chosen - options.begin();
    options = {*chosen};
  }
  for (const Sequent& option : options) step.premises.push_back(premise(node, step.goal, option));
  step.rule = calculus_.rule_name(step.goal, step.pick, step.premises.size());
  return step;
}

// A node of the strategy stands for a flattened formula, and so for several steps. They belong to that node, as the
// same disjunction may be decided otherwise in another.
bool Derivation::stays_in_node(const Sequent& goal, const Sequent& option) const {
  const FormulaKind inner = store_.formulas[option.formula].kind;
  switch (store_.formulas[goal.formula].kind) {
    case FormulaKind::variable: return inner != FormulaKind::variable;
    case FormulaKind::conjunction: return inner == FormulaKind::conjunction || inner == FormulaKind::box;
    case FormulaKind::disjunction: return inner == FormulaKind::disjunction || inner == FormulaKind::diamond;
    default: return !option.moved;
  }
}

StepId Derivation::premise(Node node, const Sequent& goal, const Sequent& option) {
  if (option.formula <= FormulaId::not_terminated) return add(0, option);
  return add(stays_in_node(goal, option) ? node : nodes_.at({option.term, option.formula}), option);
}

bool Derivation::leads_to_choice(Node node, const Sequent& goal, const Sequent& option) {
  guard_stack();
  budget_.tick();
  const Strategy::Edge& choice = strategy_.nodes[node].edges.at(0);
  if (!stays_in_node(goal, option)) {
    const Strategy::Node& chosen = strategy_.nodes[choice.node];
    return option.moved == choice.move.has_value() && option.formula == chosen.formula &&
           option.term == space_.term(chosen.state);
  }
  if (store_.formulas[option.formula].is_modality() && (!choice.move || choice.modality != option.formula))
    return false;
  const Key key{node, option.term, option.formula, option.context};
  if (const auto known = leads_.find(key); known != leads_.end()) return known->second;
  const bool leads = std::ranges::any_of(calculus_.options(option),
                                         [&](const Sequent& next) { return leads_to_choice(node, option, next); });
  return leads_[key] = leads;
}

Certificate certify(Derivation& derivation) {
  std::string steps;
  for (StepId id = 0; id < derivation.size(); ++id) {
    const ProofStep& step = derivation.step(id);
    std::string premises;
    for (const StepId premise : step.premises) add_to_list(premises, std::to_string(premise));
    add_to_list(steps,
                fmt::format(R"(["{}",[{}]{}])", step.rule, premises, step.pick ? fmt::format(",{}", *step.pick) : ""));
  }
  return {"tagged", fmt::format(R"({{"steps":[{}]}})", steps)};
}

}  // namespace ssar::tagged
