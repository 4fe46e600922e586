#pragma once

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar::verify {

// Throws Rejected unless the verdict carries from `level` through each later step of the claim, by the per-action rule
// or the deadlock rule of docs/theory.md.
void require_carried(Store& store, const Claim& claim, std::size_t level, Verdict verdict, Budget& budget);

// Whether a shared step puts a sequence into the formula, which then says nothing of runs that interrupt a body.
bool speaks_of_uninterrupted_runs(const Store& store, const Claim& claim, Budget& budget);

}  // namespace ssar::verify
