#pragma once

#include <absl/functional/function_ref.h>

#include <vector>

#include "engine/linear/run_search.h"

namespace ssar::linear {

// Reads runs off a search that has found some.
class Lassos {
 public:
  using Node = Product::Node;
  using Path = std::vector<Product::Edge>;

  Lassos(RunSearch& search, Budget& budget) : search_(search), product_(search.product()), budget_(budget) {}

  // A shortest way through the explored part to a node that `is_goal`.
  Path approach(Node from, absl::FunctionRef<bool(Node)> is_goal);
  // An accepted cycle through a node of a core. It goes to the nearest response that it owes until it owes none.
  Path tour(Node start);

  struct Found {
    Trace run;  // its loop is empty if it reached an end
    // The number of moves after which every way to go on satisfies the formula, if the automaton knows one.
    std::optional<std::size_t> decided_after;
  };
  Found run_from(StateId state);

 private:
  using EdgeTest = absl::FunctionRef<bool(Node, const Product::Edge&)>;

  Path shortest(Node from, EdgeTest is_allowed, EdgeTest is_last);

  RunSearch& search_;
  Product& product_;
  Budget& budget_;
  LargeArray<Node> parents_;  // 0, which is no node, between searches
};

// The same run with the shortest prefix and loop.
Trace fold(Trace run, StateId start);

}  // namespace ssar::linear
