#pragma once

#include <absl/container/flat_hash_map.h>

#include <optional>
#include <span>
#include <vector>

#include "base/large_array.h"
#include "space/state_space.h"

namespace ssar::game {

// Numbers the pairs (action, action before hiding) as they are met.
using Label = std::uint32_t;

// The moves of the states that the game has visited, in four bytes each as a rule. They are the only edges kept: those
// of the game are worked out from them, whatever the size of the formula.
class MoveCache {
 public:
  // Where a move is stored. The moves of a state form a list that ends in kEnd.
  using Place = std::uint32_t;
  static constexpr Place kAbsent = 0;
  static constexpr Place kEnd = 1;

  struct Entry {
    Label label;
    StateId target;
    Place next;
  };

  explicit MoveCache(StateSpace& space) : space_(space) {}

  bool has(StateId state) const { return index(state) < first_.size() && first_[index(state)] != kAbsent; }
  void fetch(std::span<const StateId> states);

  // For a state that was fetched.
  Place first(StateId state) const { return first_[index(state)]; }
  Entry read(StateId source, Place place) const {
    const std::uint32_t word = words_[place];
    const bool last = (word & kLastBit) != 0;
    const Label label = word & kWide;
    if (label == kWide) return {word >> kShift, id_at<StateId>(words_[place + 1]), last ? kEnd : place + 2};
    return {label, id_at<StateId>(index(source) + (word >> kShift) - kBias), last ? kEnd : place + 1};
  }
  // A formula may ask a state with very many moves about each of them in turn, and must not read them all each time.
  [[gnu::always_inline]] bool is_wide(StateId state) const { return has_wide_states_ && wide_.contains(state); }
  // The places of the moves of a wide state that have one of the actions, in order. Nothing if it is no slower to read
  // all moves. The actions are sorted, and the number with each is ignored.
  std::optional<std::vector<Place>> places_of(StateId state,
                                              std::span<const std::pair<ActionId, std::uint32_t>> actions);

  Move move(Label label, StateId target) const { return {labels_[label].first, labels_[label].second, target}; }
  ActionId action(Label label) const { return labels_[label].first; }

 private:
  // A word has 8 bits of label, a bit for the last move, and 23 bits for the distance from source to target, which
  // breadth-first numbering keeps small. Otherwise the label is kWide, the 23 bits are the label, and the target
  // follows.
  static constexpr std::uint32_t kWide = 0xFF;
  static constexpr std::uint32_t kLastBit = 0x100;
  static constexpr unsigned kShift = 9;
  static constexpr std::uint32_t kBias = 1U << 22U;

  static constexpr std::size_t kManyMoves = 128;

  struct WideState {
    std::size_t moves = 0;
    std::size_t questions = 0;
    std::vector<std::pair<ActionId, Place>> by_action;  // sorted; made once there were enough questions to pay for it
  };

  struct LastLabel {
    ActionId action{UINT32_MAX};  // that of no move
    Label label = 0;
  };

  Label label_of(const Move& move) {
    const bool is_as_last =
        index(move.unhidden) < last_label_.size() && last_label_[index(move.unhidden)].action == move.action;
    return is_as_last ? last_label_[index(move.unhidden)].label : look_up_label(move);
  }
  Label look_up_label(const Move& move);
  void append(StateId source, std::span<const Move> moves);

  StateSpace& space_;
  LargeArray<Place> first_;
  LargeArray<std::uint32_t> words_{2};
  std::vector<std::pair<ActionId, ActionId>> labels_;
  absl::flat_hash_map<std::pair<ActionId, ActionId>, Label> label_ids_;
  std::vector<LastLabel> last_label_;  // by unhidden action: spares most look-ups in label_ids_
  absl::flat_hash_map<StateId, WideState> wide_;
  bool has_wide_states_ = false;
  std::vector<Move> batch_;
  std::vector<std::uint32_t> batch_ends_;
};

}  // namespace ssar::game
