#pragma once

#include <string>

#include "engine/symbolic/system.h"

namespace ssar::symbolic {

// Both are exact, and in decimal.
std::string count_states(System& system);
// Distinct triples of source, action and target.
std::string count_transitions(System& system);

}  // namespace ssar::symbolic
