#pragma once

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar {

// Rewrites a term whose only calls are its loops into a body: `a; 0`, `a + 0` and `a + STOP` become `a`, and a
// parallel the choice of its interleavings. Throws InputError, at the body of `step`, if a `0` or `STOP` is left,
// or a loop is unguarded, is not tail recursive or cannot finish.
ProcId expand_body(Store& store, ProcId term, const Step& step, Budget& budget);

}  // namespace ssar
