#pragma once

#include "verify/checkers.h"

// What a claim with `at`, or with a process on demand, adds to the argument of a certificate.
namespace ssar::verify {

// The claim for the side conditions to look at: itself, or its outline. Throws Rejected where no rule carries its
// verdict from that level, or where evidence of that kind does not tell the calls of `at` apart.
Claim claim_for_conditions(Store& store, const Claim& claim, std::size_t level, const std::string& kind);

// For a formula on demand: the claim with the finite formula that has these instances made. If that has the verdict,
// so has the whole one.
Claim claim_with_instances(Store& store, const Claim& claim, const nlohmann::json& instances, Verdict verdict,
                           Budget& budget);

}  // namespace ssar::verify
