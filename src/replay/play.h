#pragma once

#include <absl/container/flat_hash_map.h>

#include <optional>
#include <vector>

#include "kernel/claim.h"
#include "replay/stepper.h"

namespace ssar {

// The modality at which the side that lost has to find a move: a diamond if the formula fails, else a box.
inline FormulaKind losers_modality(Verdict verdict) {
  return verdict == Verdict::fails ? FormulaKind::diamond : FormulaKind::box;
}

inline FormulaKind losers_junction(Verdict verdict) {
  return verdict == Verdict::fails ? FormulaKind::disjunction : FormulaKind::conjunction;
}

// What a formula without path formulas comes to at one state, before any move is made.
class Standstill {
 public:
  Standstill(Stepper& stepper, Verdict verdict, ProcId state)
      : stepper_(stepper), formulas_(stepper.store().formulas), verdict_(verdict), state_(state) {}

  // Whether the formula has the verdict for a reason that needs no move, as `<a>true` fails where there is no `a`.
  bool settles(FormulaId formula);
  // For a formula that this settles: the constants, tests and modalities without a move that do it.
  std::vector<FormulaId> reasons(FormulaId formula);
  // The modalities through which one run can go on to show the verdict.
  std::vector<FormulaId> ways_on(FormulaId formula);
  const std::vector<ActionId>& offers();

 private:
  bool test(FormulaId formula);

  Stepper& stepper_;
  const Formulas& formulas_;
  Verdict verdict_;
  ProcId state_;
  std::optional<std::vector<ActionId>> offers_;
  absl::flat_hash_map<FormulaId, bool> settled_;
};

}  // namespace ssar
