#include "engine/equiv/simulation.h"

#include <algorithm>

#include "base/stack.h"
#include "engine/equiv/tau_structure.h"

namespace ssar {

SimulationGame::SimulationGame(const Graph& graph, StateId leader, StateId follower, Budget& budget) : graph_(graph) {
  position_of({leader, follower});
  for (std::uint32_t next = 0; next < positions_.size() && holds(); ++next) {
    for (open(next); !unanswered_.empty(); unanswered_.pop_front()) {
      budget.tick();
      answer(unanswered_.front());
    }
  }
}

std::uint32_t SimulationGame::position_of(Pair pair) {
  if (challenges_.size() > kNone / 2) throw LimitReached(Limit::size, "the simulation game has too many positions");
  const auto [entry, is_new] = numbers_.try_emplace(pair, positions_.size());
  if (is_new) positions_.push_back({pair});
  return entry->second;
}

void SimulationGame::open(std::uint32_t position) {
  const auto [leader, follower] = positions_[position].pair;
  const auto edges = graph_.edges_of(leader);
  for (std::uint32_t edge = 0; edge < edges.size(); ++edge) {
    const auto answers = edges_on(graph_, follower, edges[edge].action);
    if (std::ranges::binary_search(answers, edges[edge])) continue;
    // A move without any answer goes first, as it makes the shortest formula.
    const auto challenge = static_cast<std::uint32_t>(challenges_.size());
    answers.empty() ? unanswered_.push_front(challenge) : unanswered_.push_back(challenge);
    challenges_.push_back({position, edge});
  }
}

void SimulationGame::answer(std::uint32_t challenge) {
  Challenge& asked = challenges_[challenge];
  if (positions_[asked.position].winning_edge != kNone) return;
  const auto [leader, follower] = positions_[asked.position].pair;
  const Graph::Edge move = graph_.edges_of(leader)[asked.edge];
  const auto answers = edges_on(graph_, follower, move.action);
  while (asked.answers_tried < answers.size()) {
    const std::uint32_t next = position_of({move.target, answers[asked.answers_tried++].target});
    if (positions_[next].winning_edge != kNone) continue;
    asked.next_waiting = std::exchange(positions_[next].first_waiting, challenge);
    return;
  }
  Position& lost = positions_[asked.position];
  lost.winning_edge = asked.edge;
  for (std::uint32_t waiting = lost.first_waiting; waiting != kNone; waiting = challenges_[waiting].next_waiting) {
    unanswered_.push_back(waiting);
  }
}

std::vector<SimulationGame::Pair> SimulationGame::relation() const {
  std::vector<Pair> pairs;
  for (const Position& position : positions_) {
    if (position.winning_edge == kNone) pairs.push_back(position.pair);
  }
  return pairs;
}

Distinction SimulationGame::distinction(Budget& budget) const {
  Allowance allowance(graph_, budget);
  Observer observer(graph_, Equivalence::strong, allowance);
  std::vector<Observer::Part> parts(positions_.size(), kNone);
  return observer.finish(explain(positions_.front().pair, observer, parts));
}

// Every answer to the winning move had lost before this position did, so the recursion ends.
Observer::Part SimulationGame::explain(Pair pair, Observer& observer, std::vector<Observer::Part>& parts) const {
  guard_stack();
  const std::uint32_t position = numbers_.at(pair);
  if (parts[position] != kNone) return parts[position];
  const Graph::Edge move = graph_.edges_of(pair.first)[positions_[position].winning_edge];
  const auto fails_at = [&](StateId answer) { return explain({move.target, answer}, observer, parts); };
  return parts[position] =
             observer.add({.action = move.action,
                           .after = observer.exclude(observer.successors(pair.second, move.action), fails_at)});
}

}  // namespace ssar
