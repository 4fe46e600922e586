#pragma once

#include <span>

#include "engine/game/components.h"

namespace ssar::linear {

// The game's search for strongly connected components, on one part of a graph after another and with a cursor of any
// type. A part costs nothing for the rest of the graph.
template <typename Cursor>
class Components {
 public:
  using Node = std::uint32_t;

  explicit Components(Budget& budget) : budget_(budget) {}

  // All nodes are below `size`. `scan(node, cursor, accept)` offers the next successors until `accept` takes one, and
  // says whether it did. It may offer nodes of earlier parts, which are left out, but no others from outside.
  // `found(members)` gets each component after all that it reaches.
  template <typename Scan, typename Found>
  void run(std::size_t size, std::span<const Node> part, Scan scan, Found found) {
    marks_.grow_to(size);
    for (const Node node : part) marks_[node] = 0;
    std::uint32_t depth = 0;
    const auto resume = [&](Node node, std::uint32_t& has_begun, auto accept) {
      if (std::exchange(has_begun, 1) == 0) {
        cursors_.grow_to(++depth);
        cursors_[depth - 1] = {};
      }
      if (scan(node, cursors_[depth - 1], accept)) return true;
      --depth;
      return false;
    };
    game::ComponentSearch search(marks_.span(), budget_);
    for (const Node node : part) search.run(node, resume, found);
  }

 private:
  Budget& budget_;
  LargeArray<std::uint32_t> marks_;
  LargeArray<Cursor> cursors_;  // of the nodes on the search's path
};

}  // namespace ssar::linear
