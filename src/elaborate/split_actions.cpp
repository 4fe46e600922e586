#include "elaborate/split_actions.h"

#include "kernel/refine/body.h"
#include "kernel/refine/open_formula.h"
#include "kernel/refine/substitution.h"

namespace ssar {

void SplitActions::add(Store& store, FormulaId unrefined, std::span<const Step> steps, Budget& budget) {
  std::set<std::pair<ActionId, FormulaKind>> named;
  for (const FormulaId part : subformulas(store.formulas, unrefined)) {
    const Formula node = store.formulas[part];
    if (!node.is_modality()) continue;
    for (const ActionId action : store.actions.members(node.labels)) named.emplace(action, node.kind);
  }
  const Substitution bodies(store, steps, budget);
  for (const auto& [action, kind] : named) {
    const std::optional<ProcId> body = bodies.body(action);
    if (body && shape_of(store.processes, *body, budget).has_sequence())
      (kind == FormulaKind::box ? in_boxes : in_diamonds).insert(action);
  }
}

FormulaId interruptible(Store& store, FormulaId unrefined, std::span<const Step> steps, SetId alphabet,
                        Budget& budget) {
  return open_to_interruption(store, unrefined, Substitution(store, steps, budget), alphabet, budget,
                              BodyEntry::anywhere);
}

}  // namespace ssar
