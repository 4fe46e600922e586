#pragma once

#include <absl/functional/function_ref.h>

#include <array>
#include <set>
#include <string>
#include <vector>

#include "compare/changes.h"
#include "kernel/specification.h"

namespace ssar {

struct ReviewedClaim {
  const Specification& specification;
  const ClaimResult& review;
};

// What a finding is known by in both revisions.
using FindingKey = std::array<std::string, 3>;
std::set<FindingKey> keys_of(const ClaimResult& review);

// For a claim that has no earlier form.
std::vector<Change> new_blocks(const ClaimResult& review, absl::FunctionRef<bool(const FindingKey&)> is_old);

// What differs between two reviews of a claim: its steps, their conditions, and the findings. `cause` is the place for
// what no step's own text explains.
std::vector<Change> step_changes(ReviewedClaim before, ReviewedClaim after, Span cause);

}  // namespace ssar
