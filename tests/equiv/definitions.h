#pragma once

#include <vector>

#include "engine/equiv/minimise.h"
#include "support/random.h"

namespace ssar {

using NaiveRelation = std::vector<std::vector<bool>>;

// Over tau and the actions numbered 2 to `actions` + 1. Some states have many edges, and some none.
Graph random_graph(Random& engine, std::size_t states, std::size_t actions);

// The greatest relation with the textbook's transfer property, found by striking out pairs.
NaiveRelation naive_bisimilarity(const Graph& graph, const MinimiseOptions& options);

// Entry [s][t] says that t simulates s.
NaiveRelation naive_similarity(const Graph& graph);

// Entry [s][t] says that tau* leads from s to t.
NaiveRelation naive_silent_paths(const Graph& graph);

}  // namespace ssar
