#pragma once

#include <absl/functional/function_ref.h>

#include <set>

#include "evidence/result.h"
#include "kernel/specification.h"

namespace ssar {

using CheckListed = absl::FunctionRef<ClaimResult(const Claim&, const CheckOptions&)>;

// For a claim whose formula is made on demand. It makes the instances that runs reach, and gives `check` the two finite
// formulas that bound the whole one, until one of them decides. So every engine and every rule takes such a claim.
ClaimResult check_by_unfolding(Specification& specification, const Claim& claim, const CheckOptions& options,
                               CheckListed check);

// The claim with the instances of its formula that runs reach at those levels, and `false` for the others. There it has
// the same verdict. Throws LimitReached if they are too many. A claim with a listed formula is returned as it is.
Claim with_reached_formula(Store& store, Claim claim, const std::set<std::size_t>& levels, Budget& budget);

}  // namespace ssar
