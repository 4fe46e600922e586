#pragma once

#include <string>
#include <vector>

#include "explain/component_tracker.h"
#include "kernel/specification.h"

namespace ssar {

// For the tracker's current state, which is a deadlock: each component with its line, what it offers, and which set
// blocks that.
std::vector<std::string> describe_deadlock(const Sources& sources, Stepper& stepper, ComponentTracker& tracker,
                                           const Claim& claim);

// The same for any state, but only of the blocked offers that one of `wanted` asks for.
std::vector<std::string> describe_blocked(const Sources& sources, Stepper& stepper, ComponentTracker& tracker,
                                          const Claim& claim, const std::vector<Labels>& wanted);

}  // namespace ssar
