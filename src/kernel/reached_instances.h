#pragma once

#include "base/limits.h"
#include "kernel/store.h"

namespace ssar {

// The process with the instances on demand that its runs reach spelt out, and STOP for the others. It has the same
// states and moves, though not under a further step or beside another partner. It visits every state, so it throws
// LimitReached for a process with too many. A process without instances on demand is returned as it is.
ProcId with_reached_instances(Store& store, ProcId process, Budget& budget);

// The same with the instances whose bodies have been made so far.
ProcId with_made_instances(Store& store, ProcId process, Budget& budget);

}  // namespace ssar
