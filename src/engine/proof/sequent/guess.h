#pragma once

#include <vector>

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar::sequent {

// For each recursion of the claim that may grow, a lemma with those guesses about it that a short search proves. It
// guesses the goal without one disjunct, the assumptions on the recursion's own alphabet, and that an action is always
// or never possible.
std::vector<Claim> guess_lemmas(Store& store, const Claim& claim, Budget& budget);

}  // namespace ssar::sequent
