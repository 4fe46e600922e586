#pragma once

#include "evidence/result.h"
#include "kernel/specification.h"

namespace ssar {

// For a result with a trace, whichever engine found it: fills in the story, and adds the notes on how the run ends.
// It replays the run at the level where it was found, so it visits no state that a later step added.
void tell_run(Specification& specification, ClaimResult& result, const Limits& limits);

}  // namespace ssar
