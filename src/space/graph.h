#pragma once

#include <span>
#include <vector>

#include "space/state_space.h"

namespace ssar {

// A whole transition system, stored by source state. The initial state is 0.
struct Graph {
  struct Edge {
    ActionId action = ActionId::tau;
    StateId target{};

    auto operator<=>(const Edge&) const = default;
  };

  std::vector<std::size_t> starts{0};  // the edges of state s are edges[starts[s] .. starts[s + 1])
  std::vector<Edge> edges;             // those of one state are sorted, and none is there twice
  std::vector<bool> terminated;

  std::size_t size() const { return terminated.size(); }
  std::span<const Edge> edges_of(StateId state) const {
    return std::span(edges).subspan(starts[index(state)], starts[index(state) + 1] - starts[index(state)]);
  }
  // Adds a state, whose edges are those appended to `edges` since the last call, in any order.
  void finish_state(bool is_terminated);
};

// All that is reachable, under the space's own state numbers.
Graph explore(StateSpace& space, Budget& budget);
// Goes on until the graph has `states` states or some more, and says whether that is all of the space.
bool explore_further(Graph& graph, StateSpace& space, std::size_t states, Budget& budget);

}  // namespace ssar
