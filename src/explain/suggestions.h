#pragma once

#include <optional>

#include "base/limits.h"
#include "evidence/finding.h"
#include "kernel/specification.h"

// Claims to add to the file beside one that has shared steps. Nothing where it would be too long to read.

namespace ssar {

// The same formula, for all interleavings of the refined process.
std::optional<SuggestedClaim> suggest_all_interleavings(Specification& specification, const Claim& claim,
                                                        Budget& budget);

// That the refined process does not get stuck.
std::optional<SuggestedClaim> suggest_deadlock_freedom(const Specification& specification, const Claim& claim);

// That the refined process can finish the body of the step at this position.
std::optional<SuggestedClaim> suggest_completion(Specification& specification, const Claim& claim, std::size_t step,
                                                 Budget& budget);

}  // namespace ssar
