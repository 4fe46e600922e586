#pragma once

#include <absl/container/flat_hash_map.h>

#include "engine/symbolic/system.h"
#include "kernel/store.h"

namespace ssar::symbolic {

// The reachable states that satisfy each subformula.
using Meaning = absl::flat_hash_map<FormulaId, Set>;

// Whether each subformula is of a kind that `evaluate` knows.
bool can_evaluate(const Formulas& formulas, FormulaId formula);

// For any depth of alternation, by nested iteration over the strongly connected parts of the formula. Where a variable
// stands under a modality of its own equation, one round takes any number of those moves, by saturation. `tests` has
// the meaning of each `at`.
Meaning evaluate(const Store& store, System& system, FormulaId formula, Meaning tests = {});

}  // namespace ssar::symbolic
