#pragma once

#include <absl/container/flat_hash_map.h>

#include <deque>
#include <utility>
#include <vector>

#include "engine/equiv/observer.h"

namespace ssar {

// The game of strong simulation, played on the fly: each move of the leader has one answer at a time, and gets the
// next only when that one has lost.
class SimulationGame {
 public:
  using Pair = std::pair<StateId, StateId>;  // the leader, then the state that has to simulate it

  SimulationGame(const Graph& graph, StateId leader, StateId follower, Budget& budget);

  bool holds() const { return positions_.front().winning_edge == kNone; }
  // If it holds: a simulation, once the pairs of equal states are added.
  std::vector<Pair> relation() const;
  // If not: a formula of diamonds and conjunctions that the leader satisfies and the follower does not.
  Distinction distinction(Budget& budget) const;

 private:
  static constexpr std::uint32_t kNone = UINT32_MAX;
  struct Position {
    Pair pair;
    std::uint32_t winning_edge = kNone;  // among the leader's
    std::uint32_t first_waiting = kNone;
  };
  // A move of the leader that waits on the position after its present answer.
  struct Challenge {
    std::uint32_t position = 0;
    std::uint32_t edge = 0;
    std::uint32_t answers_tried = 0;
    std::uint32_t next_waiting = kNone;
  };

  std::uint32_t position_of(Pair pair);
  void open(std::uint32_t position);
  void answer(std::uint32_t challenge);
  Observer::Part explain(Pair pair, Observer& observer, std::vector<Observer::Part>& parts) const;

  const Graph& graph_;
  std::vector<Position> positions_;
  std::vector<Challenge> challenges_;
  std::deque<std::uint32_t> unanswered_;
  absl::flat_hash_map<Pair, std::uint32_t> numbers_;
};

}  // namespace ssar
