#pragma once

#include "engine/result.h"
#include "kernel/specification.h"

namespace ssar {

// Decides a claim at the most abstract level that the mode allows. A limit ends in `unknown`.
ClaimResult check_claim(Specification& specification, const Claim& claim, const CheckOptions& options);

// The side conditions alone. Explores no state, and leaves the verdict unknown; `reason` is set if a limit was reached.
ClaimResult review_claim(Specification& specification, const Claim& claim, const CheckOptions& options);

// Whether the expected verdict of a reviewed claim would carry through every step, shared or not.
bool would_carry(const ClaimResult& review);

}  // namespace ssar
