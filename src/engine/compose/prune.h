#pragma once

#include "engine/compose/answer.h"

namespace ssar::compose {

// An equivalent answer without the parts that can be shown to make no difference. This reasons about all processes, and
// is exponential, so it stops after a fixed amount of work.
Answer prune(const Answer& answer, Budget& budget);

}  // namespace ssar::compose
