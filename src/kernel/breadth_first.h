#pragma once

#include <optional>
#include <vector>

#include "kernel/process.h"

namespace ssar {

// The terms of `subterms`, for callers to whom the order does not matter. On a large imported transition system it is
// faster, as it reads each level in the order of memory. It does not go below operators from `opaque_from` on.
std::vector<ProcId> subterms_breadth_first(const Processes& processes, ProcId root,
                                           std::optional<ProcKind> opaque_from = {});

}  // namespace ssar
