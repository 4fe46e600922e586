#pragma once

#include "evidence/result.h"
#include "kernel/specification.h"

namespace ssar {

// Each adds explanations to a result, and never changes its verdict.

// For `review`: what each step does to the sets, who performs its body, the known traps and their repairs.
void add_review_notes(Specification& specification, ClaimResult& result, Budget& budget);

// For `check`: what a reader could misread in this verdict, and the claim to add.
void add_verdict_advice(Specification& specification, ClaimResult& result, const CheckOptions& options);

// For a claim that reached a limit: whether its state space may be infinite, and the sequent to try.
void add_infinite_state_hint(Specification& specification, ClaimResult& result);

}  // namespace ssar
