#pragma once

#include <memory>

#include "engine/symbolic/system.h"
#include "network/network.h"

namespace ssar::symbolic {

struct Explored {
  network::Network network;
  std::unique_ptr<System> system;
};

// All reachable states of a process. The budget is charged with the local states that occur in them, summed over the
// leaves. A component that is too large to list beforehand is listed as far as the others let it go, so only a process
// with infinitely many states does not end.
Explored explore_symbolically(Store& store, ProcId process, Budget& budget, network::Effort effort = {},
                              std::uint64_t most_work = UINT64_MAX);

// The values that occur in the reachable states, by level.
std::vector<std::vector<Value>> occurring_values(System& system);

}  // namespace ssar::symbolic
