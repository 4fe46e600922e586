#pragma once

#include <vector>

#include "base/limits.h"
#include "space/graph.h"

namespace ssar {

enum class Equivalence { strong, branching, weak };

struct MinimiseOptions {
  Equivalence equivalence = Equivalence::strong;
  // A terminated state never shares a class with one that is not.
  bool keep_termination = false;
  // For `branching`: a state that can take tau for ever within its class never shares it with one that cannot, and
  // the class keeps a tau loop.
  bool keep_divergence = false;
};

struct Quotient {
  // No class has a tau to itself, except under `strong` and `keep_divergence`. A class is terminated if it has a
  // terminated state and no deadlock.
  Graph graph;
  // For each state of the original. Classes are numbered in the order of their first states.
  std::vector<StateId> class_of;
};

// O(m log n) for `strong` and `branching`. `weak` then closes the branching quotient under tau, which can be quadratic.
// The graph may have unreachable states.
Quotient minimise(const Graph& graph, const MinimiseOptions& options, Budget& budget);

// The graph of weak moves: tau* . a . tau* for each visible a, and tau* for tau.
Graph saturate(const Graph& graph, Budget& budget);

}  // namespace ssar
