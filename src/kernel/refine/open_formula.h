#pragma once

#include <vector>

#include "base/limits.h"
#include "kernel/refine/substitution.h"
#include "kernel/store.h"

namespace ssar {

// The actions with which a run of the body can end.
std::vector<ActionId> last_actions(const Processes& processes, ProcId body);

// Where a diamond on a refined action may find the body.
enum class BodyEntry { at_its_start, anywhere };

// The formula for all interleavings of the refined process, whose alphabet is given: where it asks for a refined
// action, it asks for a first action of the body, then any moves, then a last action. `true` and `!A` range over the
// new alphabet, and leave out the last actions of A. A variable that has no body yet is left alone.
FormulaId open_to_interruption(Store& store, FormulaId formula, const Substitution& bodies, SetId alphabet,
                               Budget& budget, BodyEntry entry = BodyEntry::at_its_start);

}  // namespace ssar
