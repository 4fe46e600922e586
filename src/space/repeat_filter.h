#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "evidence/trace.h"
#include "space/packed_network.h"

namespace ssar::network {

// Finds the repeats among the moves of one state in constant time each: a small hash set that is emptied by a counter.
class RepeatFilter {
 public:
  // Whether no action stands twice, so that no move does. That is usual, and cheaper to see than the repeats.
  bool has_distinct_actions(std::span<const Label> labels) {
    const std::uint64_t round = ++action_round_;
    bool has_repeat = false;
    for (const Label label : labels) {
      has_repeat |= std::exchange(action_rounds_[index(label.action) % action_rounds_.size()], round) == round;
    }
    return !has_repeat;
  }

  // Forgets all moves, and makes room for so many.
  void start(std::size_t moves) {
    const std::size_t wanted = std::min(kSparseness * moves, kSmall + 2 * moves);
    if (wanted > entries_.size()) entries_.resize(std::bit_ceil(wanted));
    if (++round_ != 0) return;
    entries_.assign(entries_.size(), {});
    round_ = 1;
  }

  bool is_new(const Move& move) {
    const std::uint64_t key = (std::uint64_t{index(move.action)} + index(move.unhidden)) << 20U ^ index(move.target);
    for (std::size_t at = key * 0x9E3779B97F4A7C15ULL >> 32U;; ++at) {
      Entry& entry = entries_[at & (entries_.size() - 1)];
      if (entry.round != round_) {
        entry = {move, round_};
        return true;
      }
      if (entry.move == move) return false;
    }
  }

 private:
  static constexpr std::size_t kSparseness = 8;
  static constexpr std::size_t kSmall = 4096;  // entries; a larger table is kept denser

  struct Entry {
    Move move;
    std::uint32_t round = 0;
  };

  std::vector<Entry> entries_;
  std::uint32_t round_ = 0;
  std::array<std::uint64_t, 1024> action_rounds_{};  // two actions in one place only cost the slower test
  std::uint64_t action_round_ = 0;
};

}  // namespace ssar::network
