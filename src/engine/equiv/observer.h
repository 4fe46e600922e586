#pragma once

#include <absl/container/flat_hash_map.h>

#include <functional>
#include <utility>

#include "engine/equiv/observation.h"

namespace ssar {

// Bounds the work on an explanation, which unlike the verdict can be quadratic. It counts steps, so that the output
// does not depend on the clock.
class Allowance {
 public:
  Allowance(const Graph& graph, Budget& budget);

  // Throws LimitReached.
  void spend(std::size_t steps);

 private:
  Budget& budget_;
  std::size_t left_;
};

// Builds a Distinction, and keeps it short by evaluating its parts. For `weak` the graph is saturated, and for
// `branching` it has no tau cycle.
class Observer {
 public:
  using Part = std::uint32_t;

  Observer(const Graph& graph, Equivalence logic, Allowance& allowance)
      : graph_(graph), distinction_{logic}, allowance_(allowance) {}

  Part add(Observation observation);
  Part opposite(Part part);
  bool all_hold(const std::vector<Part>& parts, StateId state);
  // Where the last step of an observation can lead.
  std::vector<StateId> successors(StateId state, ActionId action) const;
  // A conjunction that fails at each of the states, with no conjunct that it can spare. `fails_at` gives a part that
  // fails at one of them.
  std::vector<Part> exclude(const std::vector<StateId>& states, const std::function<Part(StateId)>& fails_at);
  // Only the parts that `whole` uses.
  Distinction finish(Part whole) const;

 private:
  bool holds(Part part, StateId state);

  const Graph& graph_;
  Distinction distinction_;
  Allowance& allowance_;
  absl::flat_hash_map<std::pair<Part, StateId>, bool> values_;
};

}  // namespace ssar
