#pragma once

#include <absl/functional/function_ref.h>

#include "engine/engine.h"

namespace ssar {

// The evidence for the verdict of a `deadlock free` goal, or of a `|=` goal without path formulas. It solves the goal
// again on the plain transition rules, with a budget of its own. If that runs out, the verdict stands, and the result
// is a `missing_certificate`. Another verdict than the given one is an internal error.
Certificate certify_locally(const Goal& goal, Verdict verdict);

// The evidence that a `deadlock free` goal fails, from a run that ends in a deadlock. It visits few states beside that.
Certificate certify_run_to_deadlock(const Goal& goal, const Trace& run);

// Runs `certify` with the limits to itself. If it reaches one, the result is a `missing_certificate`.
Certificate with_own_budget(const Goal& goal, absl::FunctionRef<Certificate(Budget&)> certify);

// The evidence for the goal with `process` in the place of its own, which a carry rule says has the same verdict.
Certificate certify_again(const Goal& goal, ProcId process, Verdict verdict, Budget& budget);

// Takes the place of evidence that could not be made, so that `check` and `verify` can say why.
Certificate missing_certificate(const std::string& reason);

}  // namespace ssar
