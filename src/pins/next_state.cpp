#include "pins/next_state.h"

#include <algorithm>
#include <cstring>
#include <numeric>

namespace ssar::pins {

NextState::NextState(Tables tables) : tables_(std::move(tables)), led_(tables_.slots.size()) {
  for (Number group = 0; group < tables_.groups.size(); ++group) {
    const Share& first = tables_.groups[group].shares.front();
    led_[first.slot][first.port].push_back(group);
  }
}

std::span<const Table::Move> NextState::ways(const Share& share, const int* state) const {
  const std::vector<Table::Move>& all = row(share.slot, state).moves;
  return {std::ranges::lower_bound(all, share.port, {}, &Table::Move::port),
          std::ranges::upper_bound(all, share.port, {}, &Table::Move::port)};
}

bool NextState::holds(Number condition, const int* state) const {
  const Numbers& operands = tables_.conditions[condition].operands;
  const auto part_holds = [&](Number part) { return holds(part, state); };
  const auto can_join = [&](const Share& share) { return share.slot == kMonitorSlot || !ways(share, state).empty(); };
  switch (static_cast<Condition::Kind>(tables_.conditions[condition].kind)) {
    case Condition::all: return std::ranges::all_of(operands, part_holds);
    case Condition::any: return std::ranges::any_of(operands, part_holds);
    case Condition::none: return std::ranges::none_of(operands, part_holds);
    case Condition::possible:
      return std::ranges::any_of(
          operands, [&](Number group) { return std::ranges::all_of(tables_.groups[group].shares, can_join); });
    case Condition::is_in: break;
  }
  return std::binary_search(operands.begin() + 1, operands.end(), static_cast<Number>(state[operands.front()]));
}

void NextState::end_child(const Share& share, int* target) const {
  const auto is_done = [&](Number slot) { return static_cast<Number>(target[slot]) == table(slot).done; };
  if (share.child.empty() || !std::ranges::all_of(share.child, is_done)) return;
  for (const Number slot : share.child) target[slot] = 0;
  target[share.slot] = static_cast<int>(row(share.slot, target).afterwards);
}

void NextState::add_moves(Number group, const int* state, Moves& moves) const {
  const Group& own = tables_.groups[group];
  if (std::ranges::any_of(own.shares, [&](const Share& share) { return ways(share, state).empty(); })) return;
  if (own.guard != kAbsent && !holds(own.guard, state)) return;
  std::vector<int>& targets = moves.targets;
  const std::size_t first = targets.size();
  targets.insert(targets.end(), state, state + width());
  for (const Share& share : own.shares) {
    const std::span<const Table::Move> choices = ways(share, state);
    const std::size_t length = targets.size() - first;
    targets.resize(first + choices.size() * length);
    for (std::size_t choice = 0; choice < choices.size(); ++choice) {
      int* const copy = &targets[first + choice * length];
      if (choice > 0) std::copy_n(&targets[first], length, copy);
      for (std::size_t at = 0; at < length; at += width())
        copy[at + share.slot] = static_cast<int>(choices[choice].target);
    }
  }
  for (std::size_t at = first; at < targets.size(); at += width()) {
    // The innermost child ends first.
    std::for_each(own.shares.rbegin(), own.shares.rend(), [&](const Share& share) { end_child(share, &targets[at]); });
    moves.groups.push_back(group);
  }
}

Moves NextState::moves(const int* state) const {
  Moves found;
  for (Number slot = 0; slot < width(); ++slot) {
    if (led_[slot].empty()) continue;
    Number last_port = kAbsent;
    for (const Table::Move& move : row(slot, state).moves) {
      if (move.port == last_port) continue;
      last_port = move.port;
      const auto groups = led_[slot].find(move.port);
      if (groups == led_[slot].end()) continue;
      for (const Number group : groups->second) add_moves(group, state, found);
    }
  }
  return without_repeats(found);
}

Moves NextState::without_repeats(const Moves& moves) const {
  const auto target = [&](Number move) { return &moves.targets[move * width()]; };
  const auto compare = [&](Number one, Number other) {
    const Number label = tables_.groups[moves.groups[one]].label;
    const Number others = tables_.groups[moves.groups[other]].label;
    if (label != others) return label < others ? -1 : 1;
    return std::memcmp(target(one), target(other), width() * sizeof(int));
  };
  Numbers order(moves.groups.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](Number one, Number other) { return compare(one, other) < 0; });
  Moves result;
  result.groups.reserve(order.size());
  result.targets.reserve(moves.targets.size());
  for (std::size_t at = 0; at < order.size(); ++at) {
    if (at > 0 && compare(order[at - 1], order[at]) == 0) continue;
    result.groups.push_back(moves.groups[order[at]]);
    result.targets.insert(result.targets.end(), target(order[at]), target(order[at]) + width());
  }
  return result;
}

}  // namespace ssar::pins
