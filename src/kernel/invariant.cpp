#include "kernel/invariant.h"

#include <algorithm>

#include "kernel/alphabet.h"

namespace ssar {

std::optional<FormulaId> invariant_of(Store& store, ProcId process, FormulaId formula) {
  const Formulas& formulas = store.formulas;
  if (formulas[formula].kind != FormulaKind::variable) return std::nullopt;
  const Variable& loop = formulas.equation(formula);
  if (loop.name != kInvariantName || loop.fixpoint != Fixpoint::greatest || !loop.body) return std::nullopt;
  const std::vector<FormulaId> parts = formulas.children(*loop.body);
  if (formulas[*loop.body].kind != FormulaKind::conjunction || parts.size() != 2) return std::nullopt;
  const Formula later = formulas[parts[1]];
  const bool fits = later.kind == FormulaKind::box && later.operand() == formula &&
                    later.labels.except == SetId::empty &&
                    store.actions.subtract(alphabet(store, process), later.labels.among) == SetId::empty &&
                    std::ranges::count(subformulas(formulas, parts[0]), formula) == 0;
  return fits ? std::optional(parts[0]) : std::nullopt;
}

}  // namespace ssar
