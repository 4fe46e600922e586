#pragma once

#include <vector>

#include "carry/transaction/phases.h"

namespace ssar::transaction {

// Early places of one thread, with one outlook, at which a move of another can be in the way.
struct Wait {
  ThreadId thread = 0;
  std::vector<Place> places;
  std::vector<MoveId> wanted;  // the contested moves from there, one of each kind
  std::vector<MoveId> taken;   // those on the ways there from rest
  // Above the rank of all that it waits for. Absent if it leads to a cycle.
  std::uint32_t rank = kAbsent;
  bool is_tangled = false;  // on a cycle, or between two

  Position position() const { return {thread, places.front()}; }
};

// The thread of `wait` wants a move, and that of `on` has made one that is in its way.
struct Hindrance {
  std::uint32_t wait = 0;
  std::uint32_t on = 0;
  MoveId wanted;
  MoveId taken;
  ResourceId resource = 0;
};

struct WaitGraph {
  std::vector<Wait> waits;
  std::vector<std::vector<Hindrance>> cycles;  // a few short ones, if there is any
};

WaitGraph make_wait_graph(const System& system, Invariants& invariants, Movers& movers, const Phases& phases,
                          Effort& effort);

}  // namespace ssar::transaction
