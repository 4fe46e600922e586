#pragma once

#include <functional>

#include "engine/compose/equations.h"
#include "kernel/store.h"

namespace ssar::compose {

// The reductions for nil, prefix, sum, recursion and `;`. They stop at each subterm that `is_part` accepts, which has
// to be every hole and every static operator above one, and make a claim about it. The result is about no process: a
// modality stands only below a claim. Each state of the context is charged to the budget.
Equations reduce_context(Store& store, ProcId context, const Equations& formula,
                         const std::function<bool(ProcId)>& is_part, Budget& budget);

}  // namespace ssar::compose
