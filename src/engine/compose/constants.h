#pragma once

#include <vector>

#include "engine/compose/equations.h"

namespace ssar::compose {

// For equations with sorted items: rows that have this value at every state of every process. It finds all of them when
// no modality and no claim is left, and else those that follow from the constants and from `<K>φ && [L]false = false`
// for K ⊆ L, or its dual.
std::vector<bool> rows_with_value(const Equations& equations, bool value, Budget& budget);

}  // namespace ssar::compose
