#pragma once

#include <vector>

#include "verify/checkers.h"
#include "verify/steps/levels.h"

namespace ssar::verify {

// The actions of one stretch of a body.
using Cut = std::vector<ActionId>;

// The process of this level of the obligation's claim, with each stretch cut down to the choice of its first actions.
// Throws Rejected unless the shortening rule of docs/theory.md says that this keeps the verdict.
ProcId cut_process(const Obligation& obligation, std::size_t level, const std::vector<Cut>& cuts);

// Whether the obligation's formula ignores a private body that shows these actions, also if a copy is under way from
// the start.
bool is_ignored_under_way(const Obligation& obligation, const Runs& shown);

}  // namespace ssar::verify
