#pragma once

#include "base/limits.h"
#include "kernel/store.h"

namespace ssar::abstraction {

// The same network, with each component rewritten from its transition system into as few definitions as `;`, `+` and
// simple loops allow. An imported one has a definition for each state, which hides its regions from a reader of text.
ProcId structured(Store& store, ProcId process, Budget& budget);

}  // namespace ssar::abstraction
