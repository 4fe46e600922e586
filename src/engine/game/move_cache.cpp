#include "engine/game/move_cache.h"

#include <algorithm>

namespace ssar::game {

void MoveCache::fetch(std::span<const StateId> states) {
  batch_.clear();
  batch_ends_.clear();
  space_.batch_moves(states, batch_, batch_ends_);
  if (words_.size() + 2 * batch_.size() > UINT32_MAX || labels_.size() + batch_.size() >= 2 * std::size_t{kBias}) {
    throw LimitReached(Limit::size, "the model has too many transitions for the game");
  }
  first_.grow_to(space_.size());
  std::uint32_t begin = 0;
  for (std::size_t i = 0; i < states.size(); ++i) {
    if (!has(states[i])) append(states[i], std::span(batch_).subspan(begin, batch_ends_[i] - begin));
    begin = batch_ends_[i];
  }
}

void MoveCache::append(StateId source, std::span<const Move> moves) {
  first_[index(source)] = moves.empty() ? kEnd : static_cast<Place>(words_.size());
  if (moves.size() >= kManyMoves) {
    wide_[source].moves = moves.size();
    has_wide_states_ = true;
  }
  for (const Move& move : moves) {
    const Label label = label_of(move);
    const std::uint32_t last = &move == &moves.back() ? kLastBit : 0;
    const std::uint32_t distance = index(move.target) - index(source) + kBias;
    if (label < kWide && distance < 2 * kBias) {
      words_.push_back(distance << kShift | last | label);
    } else {
      words_.push_back(label << kShift | last | kWide);
      words_.push_back(index(move.target));
    }
  }
}

std::optional<std::vector<MoveCache::Place>> MoveCache::places_of(
    StateId state, std::span<const std::pair<ActionId, std::uint32_t>> actions) {
  constexpr std::size_t kMovesPerLookUp = 16;
  constexpr std::size_t kQuestionsWithoutIndex = 32;
  WideState& wide = wide_.at(state);
  if (actions.size() * kMovesPerLookUp > wide.moves || ++wide.questions <= kQuestionsWithoutIndex) return std::nullopt;
  if (wide.by_action.empty()) {
    for (Place place = first(state); place != kEnd; place = read(state, place).next) {
      wide.by_action.emplace_back(action(read(state, place).label), place);
    }
    std::ranges::sort(wide.by_action);
  }
  std::vector<Place> places;
  for (std::size_t at = 0; at < actions.size(); ++at) {
    if (at > 0 && actions[at].first == actions[at - 1].first) continue;
    auto entry = std::ranges::lower_bound(wide.by_action, std::pair(actions[at].first, Place{0}));
    for (; entry != wide.by_action.end() && entry->first == actions[at].first; ++entry) places.push_back(entry->second);
  }
  std::ranges::sort(places);
  return places;
}

Label MoveCache::look_up_label(const Move& move) {
  const std::pair key(move.action, move.unhidden);
  const auto [entry, is_new] = label_ids_.try_emplace(key, static_cast<Label>(labels_.size()));
  if (is_new) labels_.push_back(key);
  if (index(move.unhidden) >= last_label_.size()) last_label_.resize(index(move.unhidden) + 1);
  last_label_[index(move.unhidden)] = {move.action, entry->second};
  return entry->second;
}

}  // namespace ssar::game
