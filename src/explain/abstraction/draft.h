#pragma once

#include <span>

#include "elaborate/load.h"
#include "explain/abstraction/regions.h"

namespace ssar::abstraction {

// The user's file with a new action in the place of each region, a step for each, and the one claim refined by those.
// It stands alone: it has the values of --set, and its imports have absolute paths. With `lists_actions`, an `act`
// says that the new actions are meant, also for the values that no process has.
std::string write_draft(const Specification& specification, const Declaration& claim, std::span<const Region> regions,
                        const LoadOptions& options, bool lists_actions);

}  // namespace ssar::abstraction
