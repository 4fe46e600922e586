#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "base/assertion.h"
#include "engine/compose/formulas.h"

namespace ssar::compose {
namespace {

// The labels of each modality among `parts`; kEnd always has a label of its own.
class ModalityLabels {
 public:
  ModalityLabels(const Store& store, const std::vector<FormulaId>& parts, Budget& budget) {
    std::map<Event, std::vector<std::size_t>> traits{{kEnd, {0}}};
    for (const FormulaId part : parts) {
      const Formula node = store.formulas[part];
      if (!node.is_modality() || !numbers_.try_emplace(node.labels, numbers_.size() + 1).second) continue;
      for (const ActionId action : store.actions.members(node.labels)) {
        budget.tick();
        if (action != ActionId::idle) traits[index(action)].push_back(numbers_.size());
      }
    }
    Classes classes(traits);
    labels_.resize(numbers_.size() + 1);
    for (Label label = 1; label < classes.traits.size(); ++label) {
      for (const std::size_t number : classes.traits[label]) labels_[number].push_back(label);
    }
    events_ = std::move(classes.members);
  }

  const std::vector<Label>& of(Labels modality) const { return labels_[numbers_.at(modality)]; }
  Label end() const { return labels_.front().front(); }
  const std::vector<std::vector<Event>>& events() const { return events_; }

 private:
  std::map<Labels, std::size_t> numbers_;
  std::vector<std::vector<Label>> labels_;
  std::vector<std::vector<Event>> events_;
};

// Within a component the priority rises, from the innermost variable outward, only where the kind changes. Rows that
// are no variables take the lowest, so that a formula without alternation has one priority in each component.
void assign_priorities(const Formulas& formulas, const std::vector<FormulaId>& parts, Equations& equations,
                       Budget& budget) {
  const Cycles cycles = find_cycles(equations, budget);
  std::vector<Row> variables;
  for (Row row = 0; row < parts.size(); ++row) {
    if (formulas[parts[row]].kind == FormulaKind::variable && cycles.cyclic[row]) variables.push_back(row);
  }
  std::ranges::stable_sort(variables, std::greater{}, [&](Row row) { return formulas.equation(parts[row]).rank; });
  absl::flat_hash_map<std::uint32_t, std::uint32_t> lowest;
  absl::flat_hash_map<std::uint32_t, std::uint32_t> highest;
  std::vector<std::uint32_t> own(equations.rows.size());
  for (const Row row : variables) {
    std::uint32_t& priority = highest[cycles.component[row]];
    if ((priority % 2 == 1) != (formulas.equation(parts[row]).fixpoint == Fixpoint::least)) ++priority;
    own[row] = priority;
    lowest.try_emplace(cycles.component[row], priority);
  }
  for (Row row = 0; row < own.size(); ++row) {
    equations.rows[row].priority = std::max(own[row], lowest[cycles.component[row]]);
  }
}

}  // namespace

Equations to_equations(const Store& store, FormulaId formula, Budget& budget) {
  const Formulas& formulas = store.formulas;
  const std::vector<FormulaId> parts = subformulas(formulas, formula);
  absl::flat_hash_map<FormulaId, Row> row_of;
  for (const FormulaId part : parts) row_of.emplace(part, row_of.size());
  const auto truth = static_cast<Row>(parts.size());
  const Row falsity = truth + 1;
  const ModalityLabels labels(store, parts, budget);

  Equations equations{{}, labels.events()};
  for (const FormulaId part : parts) {
    budget.tick();
    const Formula node = formulas[part];
    SSAR_ASSERT(node.kind < FormulaKind::all_runs, "a path formula has no equations");
    const bool is_any = node.kind == FormulaKind::falsity || node.kind == FormulaKind::terminated ||
                        node.kind == FormulaKind::disjunction || node.kind == FormulaKind::diamond;
    std::vector<Item>& items = equations.rows.emplace_back(constant(!is_any)).items;
    if (node.is_modality()) {
      for (const Label label : labels.of(node.labels)) items.push_back({label, row_of.at(node.operand())});
    } else if (node.kind == FormulaKind::terminated || node.kind == FormulaKind::not_terminated) {
      items.push_back({labels.end(), is_any ? truth : falsity});
    } else {
      for (const FormulaId child : formulas.children(part)) items.push_back({kHere, row_of.at(child)});
    }
  }
  equations.rows.push_back(constant(true));
  equations.rows.push_back(constant(false));
  assign_priorities(formulas, parts, equations, budget);
  return equations;
}

}  // namespace ssar::compose
