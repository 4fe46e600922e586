#pragma once

#include <absl/container/flat_hash_map.h>

#include <functional>
#include <span>
#include <tuple>
#include <vector>

#include "base/large_array.h"
#include "engine/linear/marks.h"
#include "engine/linear/run_graph.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar::linear {

// Says whether a closed formula holds at a state.
using StateOracle = std::function<bool(StateId, FormulaId)>;

bool assumes(std::span<const Fairness> fairness, Fairness::Kind kind);

// Fairness as colours of moves: assumption i is the pair i. Taking an action of a class is its response. A strong class
// is triggered where it is enabled. A weak one is triggered always, and being disabled is a response too. `progress` is
// weak fairness to the visible actions.
//
// A state's colour depends only on the classes that it enables, so a further class costs a bit and no state.
class Assumptions {
 public:
  Assumptions(const Store& store, RunGraph& graph, std::span<const Fairness> fairness, StateOracle oracle);

  std::size_t size() const { return fairness_.size(); }
  // Whether each finite run goes on to a fair one. Serving the class that has waited longest achieves that, unless
  // there are pairs of the user's own.
  bool is_always_feasible() const { return pairs_.empty(); }

  // Offers colours, whose union is that of the move, until `test` takes one.
  template <typename Test>
  bool any_colour(StateId source, RunGraph::Label label, StateId target, Test test) {
    if (pairs_.size() < size() && (test(state_colour(source)) || test(label_colour(label)))) return true;
    return !pairs_.empty() && test(pair_colour(source, graph_.action(label), target));
  }

 private:
  // The references are valid until the next call.
  const Colour& state_colour(StateId state) {
    if (index(state) >= state_colour_ids_.size() || state_colour_ids_[index(state)] == 0) colour_state(state);
    return state_colours_[state_colour_ids_[index(state)]];
  }
  const Colour& label_colour(RunGraph::Label label) {
    while (label >= label_colours_.size()) colour_next_label();
    return label_colours_[label];
  }
  const Colour& pair_colour(StateId source, ActionId action, StateId target);

  // The atoms of the user's pairs that hold, numbered as they are met.
  struct Valuations {
    std::vector<FormulaId> atoms;
    absl::flat_hash_map<Marks, std::uint32_t> ids;
    LargeArray<std::uint32_t> by_state;  // 0 if not known yet
  };

  void collect_atoms(FormulaId root);
  void colour_state(StateId state);
  void colour_next_label();
  std::uint32_t valuation(Valuations& valuations, StateId state);
  bool holds_of_move(FormulaId formula, StateId source, ActionId action, StateId target,
                     absl::flat_hash_map<std::pair<FormulaId, StateId>, bool>& known);

  const Store& store_;
  RunGraph& graph_;
  std::span<const Fairness> fairness_;
  StateOracle oracle_;

  Marks weak_;  // `progress` among them
  Marks progress_;
  absl::flat_hash_map<ActionId, Marks> classes_;
  std::vector<Colour> label_colours_;
  std::vector<Colour> state_colours_{Colour{}};
  absl::flat_hash_map<Marks, std::uint32_t> colour_of_enabled_;
  LargeArray<std::uint32_t> state_colour_ids_;

  std::vector<std::size_t> pairs_;
  Valuations at_source_;
  Valuations at_target_;
  absl::flat_hash_map<std::tuple<std::uint32_t, ActionId, std::uint32_t>, Colour> pair_colours_;
};

}  // namespace ssar::linear
