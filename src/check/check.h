#pragma once

#include "evidence/result.h"
#include "kernel/specification.h"

namespace ssar {

// Decides a claim at the most abstract level that the mode allows. A limit ends in `unknown`.
ClaimResult check_claim(Specification& specification, const Claim& claim, const CheckOptions& options);

// The side conditions alone. Explores no state, and leaves the verdict unknown; `reason` is set if a limit was reached.
ClaimResult review_claim(Specification& specification, const Claim& claim, const CheckOptions& options);

}  // namespace ssar
