#pragma once

#include <span>
#include <vector>

#include "engine/equiv/refine_partition.h"
#include "space/graph.h"

namespace ssar {

// The edges of a state that have this action.
std::span<const Graph::Edge> edges_on(const Graph& graph, StateId state, ActionId action);

struct TauComponents {
  Partition partition;         // strongly connected by tau; a tau never leads to a block with a higher number
  std::vector<bool> on_cycle;  // for each state
};

TauComponents tau_components(const Graph& graph, Budget& budget);

class TauClosure {
 public:
  TauClosure(const Graph& graph, Budget& budget) : graph_(graph), budget_(budget), seen_(graph.size()) {}

  // Drops repeated states, and appends all that tau* reaches, nearest first.
  void close(std::vector<StateId>& states);

 private:
  const Graph& graph_;
  Budget& budget_;
  std::vector<bool> seen_;
};

}  // namespace ssar
