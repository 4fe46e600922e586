#pragma once

#include <vector>

#include "kernel/store.h"

namespace ssar {

// The terms of `subterms`, for callers to whom the order does not matter. On a large imported transition system it is
// faster, as it reads each level in the order of memory. It does not go below an operator with one of the traits
// in `opaque`.
std::vector<ProcId> subterms_breadth_first(const Processes& processes, ProcId root, unsigned opaque = 0);

// The same, where the child of a call on demand is its outline.
std::vector<ProcId> subterms_with_outlines(Store& store, ProcId root, unsigned opaque = 0);

}  // namespace ssar
