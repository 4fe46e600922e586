#pragma once

#include <absl/container/flat_hash_map.h>

#include <memory>

#include "space/graph.h"

namespace ssar::compose {

// A component, explored and minimised under strong bisimilarity.
struct Behaviour {
  std::size_t states = 0;
  Graph minimised;
  bool is_cut = false;  // some of its states are on the frontier
};

// A state whose moves were not explored has one edge, on an action that no process performs.
inline bool is_on_frontier(const Graph& graph, StateId state) {
  return !graph.edges_of(state).empty() && graph.edges_of(state).front().action == ActionId::idle;
}

// Explores each component once. One that may have infinitely many states is explored breadth first up to a horizon.
class Behaviours {
 public:
  Behaviours(Store& store, Budget& budget) : store_(store), budget_(budget) {}

  // `horizon` is a number of states. The result is valid until the next call.
  const Behaviour& of(ProcId component, std::size_t horizon);

 private:
  struct Entry {
    Behaviour behaviour;
    std::unique_ptr<StateSpace> space;  // while the behaviour is cut
    Graph explored;                     // likewise; its edges may lead to states that it lacks
  };

  void extend(Entry& entry, std::size_t horizon);
  Behaviour minimised(const Graph& graph, std::size_t states);

  Store& store_;
  Budget& budget_;
  absl::flat_hash_map<ProcId, Entry> entries_;
};

}  // namespace ssar::compose
