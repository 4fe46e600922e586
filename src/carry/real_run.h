#pragma once

#include "carry/shorten.h"
#include "engine/engine.h"

namespace ssar {

// A run of the goal's own process that shows the verdict, from one that was found on the shortened process. Where there
// is room to try it out, each cut body takes its quickest branch, and is finished only if the verdict needs that.
Trace real_run(const Goal& goal, const Shortening& shortening, const Trace& found, Verdict verdict);

}  // namespace ssar
