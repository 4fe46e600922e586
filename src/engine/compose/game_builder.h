#pragma once

#include <utility>
#include <vector>

#include "base/limits.h"
#include "engine/game/parity.h"

namespace ssar::compose {

// An explicit parity game, given edge by edge. Every node needs a successor, and every cycle a node with a priority.
class GameBuilder {
 public:
  using Node = game::ParityGame::Node;

  // For a node that has no say in any cycle.
  Node add_node(game::Player owner) { return add(owner, game::kNeutral); }
  // With a priority as rows have it.
  Node add_node(game::Player owner, std::uint32_t priority) { return add(owner, priority + 2); }
  // A node at which this player has won.
  Node add_end(game::Player winner);
  void add_edge(Node from, Node to) { edges_.emplace_back(from, to); }

  // For each node, whether the player wins it. To be called once.
  std::vector<bool> won_by(game::Player player, Budget& budget);

 private:
  Node add(game::Player owner, game::Priority priority);

  game::ParityGame game_;
  std::vector<std::pair<Node, Node>> edges_;
};

}  // namespace ssar::compose
