#pragma once

#include <cstddef>
#include <vector>

namespace ssar {

// One component of a deadlocked state.
struct Waiter {
  std::vector<std::size_t> awaited;  // any of these could let it move; none if it offers nothing
  bool is_busy = false;              // it is not where it started
};

struct Deadlocked {
  std::vector<std::size_t> members;  // those that a reader needs to see
  std::size_t cycle = 0;             // so many of the first wait each for the next, and the last for the first
};

// An idle component waits for all its customers, which says nothing. So a busy one is followed to those that are busy
// too, where there are any. If that leads to one that has stopped, there is no cycle to blame.
Deadlocked find_cause_of_deadlock(std::vector<Waiter> waiters);

}  // namespace ssar
