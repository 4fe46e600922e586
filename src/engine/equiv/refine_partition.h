#pragma once

#include <cstdint>
#include <vector>

#include "base/limits.h"
#include "space/graph.h"

namespace ssar {

struct Partition {
  std::vector<std::uint32_t> block_of;  // for each state, below `count`
  std::uint32_t count = 0;

  // Numbers the blocks in the order of their first states, and drops the empty ones.
  void renumber();
};

// `visible` gives strong bisimilarity. `silent` gives branching bisimilarity, and needs a graph in which every tau
// leads to a state with a lower number.
enum class Tau { visible, silent };

// Some linear rounds that never separate bisimilar states of one block, and on most graphs separate all others.
void refine_roughly(const Graph& graph, Tau tau, Partition& partition, Budget& budget);

// Ends with the coarsest bisimulation that refines the partition, which has no empty block. O(m log n).
void refine_exactly(const Graph& graph, Tau tau, Partition& partition, Budget& budget);

}  // namespace ssar
