#pragma once

#include <span>

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar {

// The paper's `red`, for a chain of steps in one pass. A call of a definition that has no body yet is left alone, as
// the paper leaves a free recursion variable. Replacements are applied in their turn, but for those `on_other`.
ProcId refine_process(Store& store, ProcId process, std::span<const Step> steps, Budget& budget);

// `Red` turns a choice in a body into a conjunction. Under a negation that has been pushed inward it is a disjunction.
enum class Polarity { positive, negated };

// The paper's `Red`, for a chain of steps in one pass. A variable that has no body yet is left alone. A loop becomes a
// greatest fixed point, inside all others. A replacement changes nothing.
FormulaId refine_formula(Store& store, FormulaId formula, std::span<const Step> steps, Budget& budget,
                         Polarity polarity = Polarity::positive);

// Throws InputError, at the step's place, for the first of the steps that has no meaning on this process: one that
// touches tau, a co-action, a hole, a product or the names of a `rename`, `restrict` or `only`.
void require_legal_steps(Store& store, ProcId process, std::span<const Step> steps);

}  // namespace ssar
