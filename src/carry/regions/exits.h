#pragma once

#include <absl/functional/function_ref.h>

#include "verify/states.h"

namespace ssar::regions {

using Place = verify::PlainSystem::State;

// The largest regions of a table that is explored in full: for each place its exit, or itself if it stays. A place is
// inside if `is_inert` takes the actions of all its moves, and one place lies on every way from it to any that stays.
std::vector<Place> find_exits(verify::PlainSystem& table, absl::FunctionRef<bool(ActionId)> is_inert, bool allows_loops,
                              Budget& budget);

}  // namespace ssar::regions
