#pragma once

#include <optional>
#include <vector>

#include "carry/transaction/movers.h"

// The rule looks at places and moves alone. This finds the user's bodies among them, to speak of those.
namespace ssar::transaction {

// One body of one thread, from one place. A thread that no step refines is one body, from its start and back.
struct Body {
  struct Edge {
    std::uint32_t from = 0;  // node 0 is the start
    std::uint32_t to = 0;
    MoveId move;
  };

  std::optional<ActionId> action;  // that it refines
  ThreadId thread = 0;
  std::uint32_t nodes = 0;
  std::vector<Edge> edges;  // breadth first
};

// What `two_phase` forbids: a move that is no right mover, and later one that is no left mover.
struct Split {
  const Body* body = nullptr;
  MoveId commit;
  MoveId offender;
};

std::vector<Body> find_bodies(Store& store, const Parts& parts, const System& system, const Substitution& substitution,
                              Effort& effort);

// For each node, a move that is no right mover on a way to it, if there is one.
std::vector<MoveId> commits_before(const Body& body, const Movers& movers);
std::optional<Split> find_split(const Body& body, const Movers& movers);

}  // namespace ssar::transaction
