#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "base/large_array.h"
#include "base/limits.h"

// The graph algorithms of everything but `verify`, which has its own.
namespace ssar {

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

// The same search on one part of a graph after another and with a cursor of any
// type. A part costs nothing for the rest of the graph.
template <typename Cursor>
class PartSearch {
 public:
  using Node = std::uint32_t;

  explicit PartSearch(Budget& budget) : budget_(budget) {}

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
    ComponentSearch search(marks_.span(), budget_);
    for (const Node node : part) search.run(node, resume, found);
  }

 private:
  Budget& budget_;
  LargeArray<std::uint32_t> marks_;
  LargeArray<Cursor> cursors_;  // of the nodes on the search's path
};

struct StrongComponents {
  std::vector<std::uint32_t> component;  // of each node; one reaches only those of lower number
  std::vector<bool> cyclic;              // of each node: it lies on a cycle
  std::uint32_t count = 0;
};

// Of a whole graph. `successor(node, n)` is the target of the node's n-th edge, kSkipped for an edge that does not
// count, and kNoMoreEdges from the first n that it lacks.
constexpr std::uint32_t kNoMoreEdges = UINT32_MAX;
constexpr std::uint32_t kSkipped = UINT32_MAX - 1;

template <typename Successor>
StrongComponents strong_components(std::size_t size, Successor successor, Budget& budget) {
  StrongComponents result{std::vector<std::uint32_t>(size), std::vector<bool>(size)};
  std::vector<std::uint32_t> marks(size);
  const auto scan = [&](std::uint32_t node, std::uint32_t& cursor, auto accept) {
    for (std::uint32_t next = 0; (next = successor(node, cursor++)) != kNoMoreEdges;) {
      if (next == node) result.cyclic[node] = true;
      if (next != kSkipped && accept(next)) return true;
    }
    return false;
  };
  const auto found = [&](std::span<const std::uint32_t> members) {
    for (const std::uint32_t member : members) {
      result.component[member] = result.count;
      if (members.size() > 1) result.cyclic[member] = true;
    }
    ++result.count;
  };
  ComponentSearch search(marks, budget);
  for (std::uint32_t root = 0; root < size; ++root) search.run(root, scan, found);
  return result;
}

// What a root reaches in a graph whose nodes are ids, such as terms, with its strongly connected components.
template <typename Id>
class Condensation {
 public:
  // `children` returns a vector of nodes, and is asked once about each.
  template <typename Children>
  Condensation(Id root, Children children, Budget& budget) : nodes_{root}, numbers_{{root, 0}} {
    std::vector<std::uint32_t> edges;
    std::vector<std::size_t> starts{0};
    while (starts.size() <= nodes_.size()) {
      budget.tick();
      for (const Id child : children(Id{nodes_[starts.size() - 1]})) {
        const auto [entry, is_new] = numbers_.try_emplace(child, static_cast<std::uint32_t>(nodes_.size()));
        if (is_new) nodes_.push_back(child);
        edges.push_back(entry->second);
      }
      starts.push_back(edges.size());
    }
    const auto successor = [&](std::uint32_t node, std::uint32_t edge) {
      return starts[node] + edge < starts[node + 1] ? edges[starts[node] + edge] : kNoMoreEdges;
    };
    components_ = strong_components(nodes_.size(), successor, budget);
  }

  // Breadth first.
  const std::vector<Id>& nodes() const { return nodes_; }
  // Above the numbers of all others that it reaches.
  std::uint32_t component(Id node) const { return components_.component[numbers_.at(node)]; }
  std::uint32_t count() const { return components_.count; }

 private:
  std::vector<Id> nodes_;
  absl::flat_hash_map<Id, std::uint32_t> numbers_;
  StrongComponents components_;
};

}  // namespace ssar
