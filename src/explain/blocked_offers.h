#pragma once

#include <vector>

#include "evidence/note.h"
#include "explain/component_tracker.h"
#include "kernel/specification.h"

namespace ssar {

// For the tracker's current state, which is a deadlock: the cycle of who waits for whom, if that is the cause. Then
// each component that matters, with its line, what it offers, and which set blocks that.
void describe_deadlock(const Sources& sources, Stepper& stepper, ComponentTracker& tracker, const Claim& claim,
                       Note& note);

// For a state without a move that one of `wanted` asks for: who can do something else, and the offers that would fit
// but are blocked.
void describe_blocked(const Sources& sources, Stepper& stepper, ComponentTracker& tracker, const Claim& claim,
                      const std::vector<Labels>& wanted, Note& note);

}  // namespace ssar
