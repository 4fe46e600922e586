#pragma once

#include <cstdint>
#include <vector>

#include "base/limits.h"

namespace ssar::sequent {

// What one link does to the ordinals, as bit sets: row i has the target's ordinals that are at most, and less than, the
// source's ordinal i.
struct Descent {
  static constexpr std::size_t kMostOrdinals = 32;
  struct Row {
    std::uint32_t at_most = 0;
    std::uint32_t less = 0;
    auto operator<=>(const Row&) const = default;
  };

  std::size_t target = 0;
  std::vector<Row> rows;
};

// The nodes of a cycle that can be repeated for ever without an ordinal that decreases for ever, or none. Nodes should
// be numbered depth first. Size-change termination: polynomial in the graph, exponential in the ordinals of one node.
std::vector<std::size_t> find_bad_cycle(const std::vector<std::vector<Descent>>& links, Budget& budget);

}  // namespace ssar::sequent
