#pragma once

#include "engine/game/arena.h"

namespace ssar::game {

// Scratch space that outlives one call, so that settling a few pages of a large arena costs little.
struct Numbering {
  LargeArray<std::uint32_t> first_node;  // by page
  LargeArray<std::uint8_t> ordinal;      // by position: among the nodes on its page, from 1; 0 for all others
};

// Decides at least each open position that a `wanted` player wins however the frontier turns out. All open positions
// must lie on `pages`. A clean sweep is tried on each block of at least `swept_from` pages.
void settle(Arena& arena, const Pages& pages, PerPlayer<bool> wanted, std::size_t swept_from, Numbering& numbering,
            Budget& budget);

}  // namespace ssar::game
