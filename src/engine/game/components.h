#pragma once

#include <cstdint>
#include <span>

#include "base/limits.h"
#include "space/large_array.h"

namespace ssar::game {

// Strongly connected components, by Gabow, "Path-based depth-first search for strong and biconnected components".
// Linear, and the graph may be implicit: a cursor, which starts at 0, remembers how far the edges of a node were read.
class ComponentSearch {
 public:
  // The marks, one for each node, are scratch space, and start at zero.
  ComponentSearch(std::span<std::uint32_t> marks, Budget& budget) : marks_(marks), budget_(budget) {}

  // `scan(node, cursor, accept)` offers the next successors until `accept` takes one, and says whether it did.
  // `found(members)` gets each component after all that it reaches.
  template <typename Scan, typename Found>
  void run(std::uint32_t root, Scan scan, Found found) {
    if (marks_[root] == kUnvisited) enter(root);
    while (depth_ > 0) {
      budget_.tick();
      Frame& frame = frames_[depth_ - 1];
      std::uint32_t child = 0;
      const bool descend = scan(frame.node, frame.cursor, [&](std::uint32_t next) {
        child = next;
        const std::uint32_t mark = marks_[next];
        if (mark == kUnvisited) return true;
        while (starts_[start_count_ - 1] > mark) --start_count_;
        return false;
      });
      if (descend) {
        enter(child);
        continue;
      }
      --depth_;
      const std::uint32_t mark = marks_[frame.node];
      if (starts_[start_count_ - 1] != mark) continue;
      --start_count_;
      const std::span<const std::uint32_t> members = stack_.span().subspan(mark - 1, height_ - (mark - 1));
      found(members);
      for (const std::uint32_t member : members) marks_[member] = kDone;
      height_ = mark - 1;
    }
  }

 private:
  // Any other mark is one more than the node's place on the stack.
  static constexpr std::uint32_t kUnvisited = 0;
  static constexpr std::uint32_t kDone = UINT32_MAX;

  struct Frame {
    std::uint32_t node;
    std::uint32_t cursor;
  };

  void enter(std::uint32_t node) {
    stack_.grow_to(height_ + 1);
    stack_[height_++] = node;
    marks_[node] = height_;
    starts_.grow_to(start_count_ + 1);
    starts_[start_count_++] = height_;
    frames_.grow_to(depth_ + 1);
    frames_[depth_++] = {node, 0};
  }

  std::span<std::uint32_t> marks_;
  Budget& budget_;
  LargeArray<Frame> frames_;
  LargeArray<std::uint32_t> stack_;
  LargeArray<std::uint32_t> starts_;  // the marks at which a component may begin
  std::uint32_t depth_ = 0;
  std::uint32_t height_ = 0;
  std::uint32_t start_count_ = 0;
};

}  // namespace ssar::game
