#include "carry/replacement/follower.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>

namespace ssar {
namespace {

struct Visit {
  std::size_t place = 0;  // the number of marks that are answered
  StateId state{};
  std::size_t parent = 0;
  std::optional<Move> move;
};

Imitation retrace(const std::vector<Visit>& visits, std::size_t last) {
  Imitation imitation(visits[last].place + 1);
  for (std::size_t at = last; at != 0; at = visits[at].parent) {
    if (const auto& move = visits[at].move) imitation[visits[visits[at].parent].place].push_back(*move);
  }
  for (std::vector<Move>& moves : imitation) std::ranges::reverse(moves);
  return imitation;
}

}  // namespace

std::optional<Imitation> follow(StateSpace& space, StateId from, const Lead& lead, Budget& budget) {
  const auto class_of = [&](StateId state) { return lead.classes.empty() ? StateId{} : lead.classes[index(state)]; };
  std::vector<Visit> visits{{0, from}};
  absl::flat_hash_set<std::pair<std::size_t, StateId>> seen{{0, from}};
  std::vector<Move> moves;
  for (std::size_t at = 0; at < visits.size(); ++at) {
    budget.tick();
    const std::size_t place = visits[at].place;
    const StateId state = visits[at].state;
    if (place == lead.marks.size() && lead.may_end(state)) return retrace(visits, at);
    const auto answers = [&](ActionId action, StateId target) {
      return place < lead.marks.size() && lead.marks[place].action == action &&
             (lead.classes.empty() || class_of(target) == lead.marks[place].into);
    };
    const auto reach = [&](std::size_t next, StateId target, std::optional<Move> move) {
      if (seen.emplace(next, target).second) visits.push_back({next, target, at, move});
    };
    if (!lead.counts_tau && answers(ActionId::tau, state)) reach(place + 1, state, std::nullopt);
    moves.clear();
    space.moves(state, moves);
    for (const Move& move : moves) {
      if (answers(move.action, move.target)) reach(place + 1, move.target, move);
      if (!lead.counts_tau && move.action == ActionId::tau && class_of(move.target) == class_of(state))
        reach(place, move.target, move);
    }
  }
  return std::nullopt;
}

std::optional<Trace> diverge(StateSpace& space, StateId from, std::span<const StateId> classes,
                             const std::vector<bool>& on_cycle, Budget& budget) {
  const auto is_on_cycle = [&](StateId state) { return on_cycle[index(state)]; };
  const auto way = follow(space, from, {.classes = classes, .may_end = is_on_cycle}, budget);
  if (!way) return std::nullopt;
  const StateId start = way->back().empty() ? from : way->back().back().target;
  std::vector<Move> moves;
  space.moves(start, moves);
  for (const Move& first : moves) {
    if (first.action != ActionId::tau) continue;
    auto back = follow(space, first.target, {.may_end = [&](StateId state) { return state == start; }}, budget);
    if (!back) continue;
    back->back().insert(back->back().begin(), first);
    return Trace{way->back(), back->back()};
  }
  return std::nullopt;
}

std::optional<std::vector<ActionId>> stable_offers(StateSpace& space, StateId state) {
  std::vector<Move> moves;
  space.moves(state, moves);
  std::vector<ActionId> offers;
  if (space.terminated(state)) offers.push_back(ActionId::idle);
  for (const Move& move : moves) {
    if (move.action == ActionId::tau) return std::nullopt;
    offers.push_back(move.action);
  }
  std::ranges::sort(offers);
  offers.erase(std::unique(offers.begin(), offers.end()), offers.end());
  return offers;
}

}  // namespace ssar
