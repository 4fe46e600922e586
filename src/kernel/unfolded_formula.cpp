#include "kernel/unfolded_formula.h"

#include <algorithm>

#include "base/reachable.h"

namespace ssar {

UnfoldedFormula::UnfoldedFormula(Store& store, FormulaId on_demand, Budget& budget)
    : store_(store),
      budget_(budget),
      unfolding_(store.formulas.equation(on_demand).maker->start(store, budget)),
      root_(unfolding_->root()) {
  note_instances(root_);
}

void UnfoldedFormula::note_instances(FormulaId formula) {
  const Formulas& formulas = store_.formulas;
  for (const FormulaId part : subformulas(formulas, formula)) {
    budget_.tick();
    const bool is_unmade = formulas[part].kind == FormulaKind::variable && !formulas.equation(part).body;
    if (is_unmade && numbers_.try_emplace(part, instances_.size()).second) instances_.push_back(part);
  }
}

FormulaId UnfoldedFormula::body(FormulaId instance) {
  if (const auto known = bodies_.find(instance); known != bodies_.end()) return known->second;
  const FormulaId result = unfolding_->body(store_.formulas[instance].variable());
  bodies_.emplace(instance, result);
  made_.push_back(numbers_.at(instance));
  note_instances(result);
  return result;
}

FormulaId UnfoldedFormula::bound_for(Verdict verdict) {
  Formulas& formulas = store_.formulas;
  const auto children = [&](FormulaId part) {
    const auto made = bodies_.find(part);
    return made == bodies_.end() ? formulas.children(part) : std::vector{made->second};
  };
  // In order of id, operands come before their parents; only the body of a variable may come after it.
  std::vector<FormulaId> parts = reachable(root_, children);
  std::ranges::sort(parts);
  absl::flat_hash_map<FormulaId, FormulaId> copies;
  for (const FormulaId part : parts) {
    budget_.tick();
    Formula node = formulas[part];
    std::vector<FormulaId> operands = children(part);
    FormulaId copy = part;
    if (node.kind == FormulaKind::variable && operands.empty()) {
      copy = verdict == Verdict::holds ? FormulaId::falsity : FormulaId::truth;
    } else if (node.kind == FormulaKind::variable) {
      const Variable& original = formulas.equation(part);
      copy = formulas.variable(formulas.declare(original.name, original.fixpoint, original.span, original.rank));
    } else if (!operands.empty()) {
      for (FormulaId& operand : operands) operand = copies.at(operand);
      node.detail = index(operands.front());
      copy = node.kind == FormulaKind::conjunction   ? formulas.conjunction(std::move(operands))
             : node.kind == FormulaKind::disjunction ? formulas.disjunction(std::move(operands))
                                                     : formulas.make(node);
    }
    store_.formula_places.inherit(copy, part);
    copies.emplace(part, copy);
  }
  for (const FormulaId part : parts) {
    if (formulas[part].kind == FormulaKind::variable && formulas[copies.at(part)].kind == FormulaKind::variable)
      formulas.define(formulas[copies.at(part)].variable(), copies.at(children(part).front()));
  }
  return copies.at(root_);
}

}  // namespace ssar
