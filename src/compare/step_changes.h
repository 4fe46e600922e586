#pragma once

#include <vector>

#include "compare/changes.h"
#include "kernel/specification.h"

namespace ssar {

struct ReviewedClaim {
  const Specification& specification;
  const ClaimResult& review;
};

// What differs between two reviews of a claim: its steps, their conditions, and the findings. `cause` is the place for
// what no step's own text explains.
std::vector<Change> step_changes(ReviewedClaim before, ReviewedClaim after, Span cause);

}  // namespace ssar
