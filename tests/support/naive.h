#pragma once

#include <optional>
#include <vector>

#include "evidence/trace.h"
#include "kernel/store.h"
#include "space/graph.h"

namespace ssar {

// The state space by the plain rules on terms; nothing if it has more than `max_states` states.
std::optional<Graph> plain_graph(Store& store, ProcId process, std::size_t max_states = 300);

// The states that satisfy a branching-time formula, by plain nested fixed-point iteration.
std::vector<bool> naive_denotation(const Store& store, const Graph& graph, FormulaId formula);

inline bool naive_holds(const Store& store, const Graph& graph, FormulaId formula) {
  return naive_denotation(store, graph, formula)[0];
}

bool naive_deadlock_free(const Graph& graph);

// Strong bisimilarity of the initial states that also sees termination, by naive refinement. Both graphs name their
// actions in one store.
bool naive_same_behaviour(const Graph& left, const Graph& right);

// Whether the graph can perform the prefix and then the loop for ever.
bool can_perform(const Graph& graph, const Trace& trace);

}  // namespace ssar
