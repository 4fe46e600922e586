#pragma once

#include "engine/game/arena.h"

namespace ssar::game {

enum class Sweep : std::uint8_t {
  failed,    // nothing is known
  won,       // the player wins all open positions of the block, and they are now decided
  unbeaten,  // the opponent wins none of them yet, but the player relies on undecided positions outside the block
};

// A shortcut for the usual large block, which one player wins whole. It reads the moves a few times in the order of
// memory, and spares the explicit game. Without `may_gamble` it never gives `unbeaten`.
Sweep try_clean_sweep(Arena& arena, const Pages& block, Player player, bool may_gamble, Budget& budget);

}  // namespace ssar::game
