#include "engine/game/clean_sweep.h"

#include <algorithm>

#include "base/backwards.h"

namespace ssar::game {
namespace {

constexpr unsigned bit(Status status) { return 1U << static_cast<unsigned>(status); }
// The undecided positions outside the block.
constexpr unsigned kUnknown = bit(Status::pending) - 1;

// A position is *assumed* if its priority favours the player and is above all that favour the opponent, and else
// *pending*. Either is *gained* once the player can force the next position to be won, assumed or gained. If all are
// gained, each cycle of that strategy passes an assumed position, and so the player wins it.
//
// States are numbered breadth first, so most moves lead forward, and a few passes from the last position to the first
// tend to gain all. The sweep gives up when it has cost about as much as the explicit game would.
class CleanSweep {
 public:
  CleanSweep(Arena& arena, const Pages& block, Player player, bool may_gamble, Budget& budget)
      : arena_(arena), block_(block), player_(player), may_gamble_(may_gamble), budget_(budget) {}

  Sweep run() {
    const bool has_gained_all = gain_all(mark_open_positions());
    const bool has_won = has_gained_all && !has_gambled_;
    for (const std::uint32_t page : block_) {
      for_each_position(page, [&](Position position) {
        const Status status = arena_.status(position);
        if (status > Status::open && !is_decided(status))
          arena_.set_status(position, has_won ? won_by(player_) : Status::open);
      });
    }
    if (!has_won) return has_gained_all ? Sweep::unbeaten : Sweep::failed;
    for (const Choice choice : choices_.span()) arena_.set_link(choice.from, choice.to);
    return Sweep::won;
  }

 private:
  struct Choice {
    Position from;
    Position to;
  };
  enum class Outcome : std::uint8_t { gained, waits, lost };

  template <typename Visit>
  static void for_each_position(std::uint32_t page, Visit visit) {
    for (Position offset = Arena::kPageMask + 1; offset-- > 0;) visit(page << Arena::kPageBits | offset);
  }

  Priority priority_of(std::uint32_t page) { return arena_.rule(page << Arena::kPageBits).priority; }

  std::size_t mark_open_positions() {
    Priority highest_against = kNeutral;
    for (const std::uint32_t page : block_) {
      if (favoured_by(priority_of(page)) != player_) highest_against = std::max(highest_against, priority_of(page));
    }
    std::size_t count = 0;
    for (const std::uint32_t page : block_) {
      const Status mark = priority_of(page) > highest_against ? Status::assumed : Status::pending;
      for_each_position(page, [&](Position position) {
        if (arena_.status(position) != Status::open) return;
        arena_.set_status(position, mark);
        ++count;
      });
    }
    return count;
  }

  bool gain_all(std::size_t left) {
    constexpr std::size_t kMostVisitsPerPage = 10;
    const auto newest_first = backwards(block_);
    Pages pages(newest_first.begin(), newest_first.end());
    for (std::size_t visits = 0; left > 0;) {
      const std::size_t before = std::exchange(left, 0);
      std::size_t kept = 0;
      for (const std::uint32_t page : pages) {
        const std::size_t waiting = gain_page(page);
        if (has_lost_) return false;
        if (waiting > 0) pages[kept++] = page;
        left += waiting;
      }
      visits += pages.size();
      pages.resize(kept);
      if (left == before || (left > 0 && visits > kMostVisitsPerPage * block_.size())) return false;
    }
    return true;
  }

  // Returns the number of its positions that still wait.
  std::size_t gain_page(std::uint32_t page) {
    budget_.tick();
    const bool is_own = arena_.rule(page << Arena::kPageBits).owner == player_;
    std::size_t waiting = 0;
    for_each_position(page, [&](Position position) {
      if (arena_.status(position) != Status::pending && arena_.status(position) != Status::assumed) return;
      const Outcome outcome = is_own ? choose(position) : answer(position);
      if (outcome == Outcome::gained) arena_.set_status(position, Status::gained);
      waiting += outcome == Outcome::waits ? 1 : 0;
      has_lost_ = has_lost_ || outcome == Outcome::lost;
    });
    return waiting;
  }

  // The player needs one good option.
  Outcome choose(Position position) {
    const unsigned good = bit(Status::assumed) | bit(Status::gained) | bit(won_by(player_));
    unsigned seen = 0;
    Position last = kTrue;
    const bool has_good_option = arena_.find_option(position, [&](const Option& option) {
      last = option.position;
      seen |= bit(arena_.status(last));
      return (seen & good) != 0;
    });
    if (has_good_option) {
      if (!has_gambled_) choices_.push_back({position, last});
      return Outcome::gained;
    }
    if ((seen & kUnknown) != 0 && may_gamble_) return gamble();
    return (seen & bit(Status::pending)) != 0 ? Outcome::waits : Outcome::lost;
  }

  // The opponent must have no other kind.
  Outcome answer(Position position) {
    const unsigned lost = bit(won_by(opponent(player_))) | (may_gamble_ ? 0 : kUnknown);
    const unsigned stops = lost | bit(Status::pending);
    unsigned seen = 0;
    arena_.find_option(position, [&](const Option& option) {
      seen |= bit(arena_.status(option.position));
      return (seen & stops) != 0;
    });
    if ((seen & stops) != 0) return (seen & lost) != 0 ? Outcome::lost : Outcome::waits;
    return (seen & kUnknown) != 0 ? gamble() : Outcome::gained;
  }

  Outcome gamble() {
    has_gambled_ = true;
    return Outcome::gained;
  }

  Arena& arena_;
  const Pages& block_;
  Player player_;
  bool may_gamble_;
  Budget& budget_;
  bool has_gambled_ = false;
  bool has_lost_ = false;
  LargeArray<Choice> choices_;  // the links of open positions are still in use
};

}  // namespace

Sweep try_clean_sweep(Arena& arena, const Pages& block, Player player, bool may_gamble, Budget& budget) {
  return CleanSweep(arena, block, player, may_gamble, budget).run();
}

}  // namespace ssar::game
