#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "engine/game/arena.h"
#include "engine/game/model_check.h"
#include "engine/game/settle.h"

namespace ssar::game {

// Builds the game breadth first, which is fair to every branch of an infinite state space. A decided position is
// passed back at once to the one that found it, so a bad state ends a safety check on the spot. What that misses
// (other predecessors, and cycles) is found by solving the explored part whenever it has grown by a constant factor,
// which keeps the total within a constant factor of the last solution.
class Explorer {
 public:
  // A clean sweep is faster than the explicit game, but its strategy takes detours. Small games are the ones people
  // read.
  static constexpr std::size_t kSweptFrom = 256;  // pages

  Explorer(const Store& store, StateSpace& space, Arena& arena, PathOracle oracle, Budget& budget,
           std::size_t swept_from = kSweptFrom)
      : store_(store),
        space_(space),
        arena_(arena),
        oracle_(std::move(oracle)),
        budget_(budget),
        swept_from_(swept_from) {}

  // For the only root of this explorer. What it leaves undecided stays in the arena, for the shortest trace.
  void decide(Position root);
  // For one of many roots.
  void decide_next(Position root);

 private:
  void explore_round(Position root, std::size_t round);
  void explore_beyond(Position root, std::size_t expansions);
  void settle_for(PerPlayer<bool> wanted) { settle(arena_, live_pages_, wanted, swept_from_, numbering_, budget_); }
  std::size_t drop_irrelevant(Position root);
  void mark_seen(Position position, Status status);
  void enqueue(Position position);
  void expand_batch(std::optional<Position> root);
  void expand(Position position);
  void list_options(Position position, Player owner);
  void pass_back(Position position, Player winner, Position choice);
  bool holds_at(StateId state, FormulaId atom);

  const Store& store_;
  StateSpace& space_;
  Arena& arena_;
  PathOracle oracle_;
  Budget& budget_;
  std::size_t swept_from_;

  std::deque<Position> frontier_;
  LargeArray<std::uint8_t>
      undecided_;             // of an open position: at least the number of options not yet lost for its owner
  Pages live_pages_;          // all that have a position that is seen and undecided
  LargeArray<bool> is_live_;  // by page
  LargeArray<std::uint16_t> relevant_;  // by page, a bit for each position; zero outside drop_irrelevant
  Numbering numbering_;
  std::size_t work_ = 0;  // positions and options listed for this root
  std::size_t expansions_ = 0;
  std::size_t wasted_ = 0;      // positions that earlier roots left undecided
  PerPlayer<bool> has_chosen_;  // between options that were undecided
  std::vector<StateId> batch_;
  std::vector<Position> unseen_;
};

}  // namespace ssar::game
