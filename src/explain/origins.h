#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "explain/component_tracker.h"
#include "kernel/claim.h"

namespace ssar {

// For a run that was found on `refined`, the process of a level: the abstract action that each move is part of. Each
// member's moves are read as runs of the bodies of its own abstract actions. Where the run ends before they part,
// several are named. `members` has an entry for each move.
std::vector<std::string> find_origins(Stepper& stepper, const Claim& claim, std::size_t level, ProcId refined,
                                      const ComponentTracker& tracker, const std::vector<TermMove>& moves,
                                      const std::vector<std::vector<std::uint32_t>>& members);

}  // namespace ssar
