#pragma once

#include "engine/equiv/observation.h"

namespace ssar {

// A formula that holds at `one` and fails at `other`. The graph is a quotient under the equivalence, without its
// options, and the two states differ. For `strong` and `weak`, no such formula nests fewer modalities.
Distinction distinguish(const Graph& quotient, Equivalence equivalence, StateId one, StateId other, Budget& budget);

}  // namespace ssar
