#pragma once

#include <absl/functional/function_ref.h>

#include "engine/equiv/comparison.h"

// The stored graphs of two components. There a terminated state has a move to itself, so that every relation
// sees termination.

namespace ssar {

// With `label` applied to each action. That move has the label of `idle`, which must be another: `minimise` marks
// divergence with `idle` itself.
SideBySide explore_components(StateSpace& old_one, StateSpace& new_one, absl::FunctionRef<ActionId(ActionId)> label,
                              Budget& budget);

// What is reachable from `root`, which becomes state 0. `originals` gets the state that each one was.
Graph part_from(const Graph& graph, StateId root, std::vector<StateId>& originals, Budget& budget);

class GraphSpace final : public StateSpace {
 public:
  explicit GraphSpace(const Graph& graph) : graph_(graph) {}

  void moves(StateId state, std::vector<Move>& out) override;
  bool terminated(StateId state) override { return graph_.terminated[index(state)]; }
  ProcId term(StateId state) override;
  std::size_t size() const override { return graph_.size(); }

 private:
  const Graph& graph_;
};

}  // namespace ssar
