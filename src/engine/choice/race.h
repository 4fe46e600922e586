#pragma once

#include <functional>
#include <vector>

#include "base/limits.h"

namespace ssar {

struct Entrant {
  // It has won when it returns, and drops out by LimitReached. Its turn can end whenever it looks at the budget, but
  // for an Indivisible.
  std::function<void(Budget&)> run;
  double share = 1;  // of the time
};

// The first entrant runs alone until it has found this many states, or has taken this long.
struct HeadStart {
  std::uint64_t states = 75'000;
  double seconds = 5;
};

// Runs the entrants in turns of some milliseconds, and returns the number of the winner, whose states are charged to
// the budget. None ever runs while another does, so they may share a Store, and none loses its work between turns. One
// that ran out of memory beside others runs again alone if those drop out too, so whether there is a winner does not
// depend on the timing, but for the time limit. If there is none, it throws what ended the first. That one
// runs on the caller's Budget object, so what it returns may refer to that.
std::size_t race(std::vector<Entrant> entrants, Budget& budget, HeadStart head_start = {});

}  // namespace ssar
