#pragma once

#include "kernel/process.h"

namespace ssar {

// Whether two terms are the same when their calls are unfolded.
bool are_one_term(const Processes& processes, ProcId one, ProcId other);

}  // namespace ssar
