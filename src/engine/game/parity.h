#pragma once

#include <span>
#include <vector>

#include "base/large_array.h"
#include "base/limits.h"
#include "engine/game/player.h"

namespace ssar::game {

// An explicit parity game. Only the reversed edges are stored: attractors need
// them, and everything else can do with them.
struct ParityGame {
  using Node = std::uint32_t;

  LargeArray<Player> owner;
  LargeArray<std::uint16_t> priority;
  LargeArray<std::uint32_t> first_predecessor;  // one more than there are nodes
  LargeArray<Node> predecessors;

  std::size_t size() const { return owner.size(); }
  std::span<const Node> before(Node node) const {
    return {predecessors.data() + first_predecessor[node], predecessors.data() + first_predecessor[node + 1]};
  }
};

struct ParitySolution {
  Player winner(ParityGame::Node node) const { return static_cast<Player>(regions[node]); }

  LargeArray<std::uint32_t> regions;    // the solver's own marks, which end up as the winners
  LargeArray<ParityGame::Node> choice;  // where the winner owns the node, and it is not `won_outright`
};

// A player wins as soon as the play gets to a node of its `won_outright`. All other nodes must have a successor.
ParitySolution solve_parity(const ParityGame& game, const PerPlayer<std::vector<ParityGame::Node>>& won_outright,
                            Budget& budget);

}  // namespace ssar::game
