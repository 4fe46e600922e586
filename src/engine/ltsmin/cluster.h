#pragma once

#include <string>
#include <vector>

#include "base/limits.h"
#include "pins/tables.h"
#include "space/search.h"

namespace ssar::ltsmin {

struct Cluster {
  unsigned workers = 1;
  std::string hostfile;  // mpirun's; empty for this machine
};

// LTSmin did not say that its search was over.
class Unfinished : public LimitReached {
 public:
  explicit Unfinished(const std::string& reason) : LimitReached(Limit::size, reason) {}
};

struct Outcome {
  SpaceSize size;  // of what was searched: all, unless it found a bad end
  bool found_bad_end = false;
  // Then the states of a shortest run to one, in no order, and perhaps without one of them.
  std::vector<std::vector<int>> hints;
};

// Runs pins2lts-dist on the tables. The states that it reports are charged to the budget. However this ends, it leaves
// no process and no file behind.
Outcome search(const pins::Tables& tables, bool seeks_bad_end, const Cluster& cluster, Budget& budget);

// The number of states and transitions of a process.
SpaceSize count_on_cluster(Store& store, ProcId process, const Cluster& cluster, Budget& budget);

}  // namespace ssar::ltsmin
