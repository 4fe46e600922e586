#pragma once

#include <cstdint>
#include <optional>

#include "base/limits.h"
#include "evidence/trace.h"
#include "kernel/store.h"

namespace ssar {

struct SpaceSize {
  std::uint64_t states = 0;
  std::uint64_t transitions = 0;  // distinct triples of source, action and target
};

// Visits every state and keeps no transition.
SpaceSize count_states(Store& store, ProcId process, Budget& budget);

struct Deadlock {
  Trace trace;                       // a shortest one
  ProcId state;                      // as StateSpace::term gives it
  std::uint64_t states_as_near = 0;  // no farther from the start than it is
};

// Stops at the first state that has no move and is not terminated, also on an infinite state space. It then charges
// only `states_as_near`, so what is left of the budget does not depend on the threads.
std::optional<Deadlock> find_deadlock(Store& store, ProcId process, Budget& budget);

}  // namespace ssar
