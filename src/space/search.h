#pragma once

#include <absl/functional/function_ref.h>

#include <cstdint>
#include <optional>

#include "base/diagnostic.h"
#include "base/limits.h"
#include "evidence/trace.h"
#include "space/state_space.h"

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

// A shortest run to a state that is wanted. It keeps four bytes a state.
std::optional<Trace> find_state(StateSpace& space, absl::FunctionRef<bool(StateId)> is_wanted);

struct BadValue {
  Diagnostic error;
  Trace trace;  // a shortest one to a state whose moves meet it
};

// Nothing if no run meets a bad value. `also` is asked about each state, and may meet one too.
std::optional<BadValue> find_bad_value(StateSpace& space, absl::FunctionRef<void(StateId)> also);

}  // namespace ssar
