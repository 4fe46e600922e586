#pragma once

#include <span>

#include "engine/game/move_cache.h"

namespace ssar::linear {

// The moves that runs are made of, each worked out once for all quantifiers. A state that has none idles.
class RunGraph {
 public:
  using Label = game::Label;
  using Place = game::MoveCache::Place;
  using Entry = game::MoveCache::Entry;
  static constexpr Place kEnd = game::MoveCache::kEnd;
  static constexpr Label kIdleLabel = 0;

  explicit RunGraph(StateSpace& space) : cache_(space) {}

  bool has(StateId state) const { return cache_.has(state); }
  void fetch(std::span<const StateId> states) { cache_.fetch(states); }

  // For a state that was fetched. No place is 0.
  Place first(StateId state) const {
    const Place place = cache_.first(state);
    return place == kEnd ? kIdlePlace : place;
  }
  Entry read(StateId source, Place place) const {
    if (place == kIdlePlace) return {kIdleLabel, source, kEnd};
    Entry entry = cache_.read(source, place);
    ++entry.label;
    return entry;
  }
  // Fetches the state if need be. `visit(label, target)` may fetch others.
  template <typename Visit>
  void for_each_move(StateId state, Visit visit) {
    if (!has(state)) fetch({&state, 1});
    for (Place place = first(state); place != kEnd;) {
      const Entry entry = read(state, place);
      visit(entry.label, entry.target);
      place = entry.next;
    }
  }

  Move move(Label label, StateId target) const {
    return label == kIdleLabel ? Move{ActionId::idle, ActionId::idle, target} : cache_.move(label - 1, target);
  }
  ActionId action(Label label) const { return label == kIdleLabel ? ActionId::idle : cache_.action(label - 1); }

 private:
  static constexpr Place kIdlePlace = UINT32_MAX;

  game::MoveCache cache_;
};

}  // namespace ssar::linear
