#pragma once

#include "carry/rule.h"

// Carrying, for a claim with `at` or with a process on demand. See "Steps" in docs/data.md.
namespace ssar {

// Whether the rules of the registry may look at the claim as it is.
bool is_plain_claim(const Store& store, const Claim& claim);

// For any other claim: the per-action rule and the deadlock rule judge its outline, and nothing carries an `at`.
void judge_with_data(Store& store, const Claim& claim, Analysis& analysis, Budget& budget);

}  // namespace ssar
