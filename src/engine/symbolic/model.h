#pragma once

#include <vector>

#include "engine/symbolic/relations.h"
#include "kernel/action.h"

namespace ssar::network {
class Network;
}

namespace ssar::symbolic {

// One way for the network to move: a product of local relations, or a union of such.
struct Event {
  ActionId action = ActionId::tau;
  ActionId unhidden = ActionId::tau;
  Relation relation = kNever;
};

// A network with one leaf at each level, whose values are its local states. The start is all zero.
struct Model {
  std::vector<std::uint32_t> leaves;  // from level 1 up
  Relations relations;
  std::vector<Event> events;
  Relation ended = kNever;  // the identity on the states that have terminated
};

// A local state that its table has not expanded yet has no move.
Model encode(const network::Network& network, Budget& budget);

}  // namespace ssar::symbolic
