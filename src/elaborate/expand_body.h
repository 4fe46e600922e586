#pragma once

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar {

// Rewrites a term without calls into actions, choices and sequences: `a; 0`, `a + 0` and `a + STOP` become `a`, and a
// parallel the choice of its interleavings. Throws InputError, at the body of `step`, if a `0` or `STOP` is left.
ProcId expand_body(Store& store, ProcId term, const Step& step, Budget& budget);

}  // namespace ssar
