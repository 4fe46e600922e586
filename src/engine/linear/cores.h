#pragma once

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "base/graph.h"
#include "base/large_array.h"
#include "base/limits.h"
#include "engine/linear/marks.h"

namespace ssar::linear {

// Streett emptiness, after Emerson and Lei, "Modalities for model checking: branching time logic strikes back". Where a
// strongly connected component triggers a pair and has no response to it, the triggering edges are banned, for all such
// pairs at once, and what is left is taken apart again. A component that owes nothing is a *core*, and every accepted
// cycle lies in one. Each round is linear, and there are at most as many as pairs: one or two as a rule.
//
// A Graph has the types Edge, with a `target`, and Cursor, and these methods:
//   size()                               all nodes are below it
//   find_edge(node, cursor, accept)      offers the next edges until `accept` takes one, and says whether it did
//   any_colour(node, edge, test)         offers colours, whose union is the edge's, until `test` takes one
template <typename Graph>
class CoreFinder {
 public:
  using Node = std::uint32_t;

  CoreFinder(Graph& graph, Budget& budget) : graph_(graph), budget_(budget), components_(budget) {}

  // Calls `found(members, banned)` for each core among the nodes. No other node may be `is_eligible`. Costs nothing for
  // the rest of the graph.
  template <typename Eligible, typename Found>
  void run(std::span<const Node> nodes, Eligible is_eligible, Found found) {
    is_member_.grow_to(graph_.size());
    has_loop_.grow_to(graph_.size());
    pending_.clear();
    split(nodes, {}, is_eligible, found);
    while (!pending_.empty()) {
      const auto [members, banned] = std::move(pending_.back());
      pending_.pop_back();
      split(members, banned, is_eligible, found);
    }
  }

  bool is_banned(Node node, const typename Graph::Edge& edge, const Marks& banned) {
    return !banned.empty() &&
           graph_.any_colour(node, edge, [&](const Colour& colour) { return colour.trigger.meets(banned); });
  }

 private:
  using Edge = typename Graph::Edge;
  using Cursor = typename Graph::Cursor;

  template <typename Eligible, typename Found>
  void split(std::span<const Node> nodes, const Marks& banned, Eligible is_eligible, Found found) {
    const auto scan = [&](Node node, Cursor& cursor, auto accept) {
      return graph_.find_edge(node, cursor, [&](const Edge& edge) {
        if (edge.target == node) has_loop_[node] = true;
        return is_eligible(edge.target) && !is_banned(node, edge, banned) && accept(edge.target);
      });
    };
    const auto judge = [&](std::span<const Node> members) {
      if (members.size() == 1 && !has_loop_[members.front()]) return;
      // In the order of memory, which is several times as fast as that of the search.
      std::vector<Node> sorted(members.begin(), members.end());
      std::ranges::sort(sorted);
      Colour sum;
      if (!add_colours(sorted, banned, sum)) return;
      Marks owed = sum.owed();
      if (owed.empty()) {
        found(members, banned);
        return;
      }
      owed |= banned;
      pending_.emplace_back(std::move(sorted), std::move(owed));
    };
    components_.run(graph_.size(), nodes, scan, judge);
  }

  // Says whether the component has an edge.
  bool add_colours(std::span<const Node> members, const Marks& banned, Colour& sum) {
    for (const Node node : members) is_member_[node] = true;
    bool has_edge = false;
    for (const Node node : members) {
      budget_.tick();
      Cursor cursor{};
      graph_.find_edge(node, cursor, [&](const Edge& edge) {
        if (!is_member_[edge.target] || is_banned(node, edge, banned)) return false;
        has_edge = true;
        return graph_.any_colour(node, edge, [&](const Colour& colour) {
          sum |= colour;
          return false;
        });
      });
    }
    for (const Node node : members) is_member_[node] = false;
    return has_edge;
  }

  Graph& graph_;
  Budget& budget_;
  PartSearch<Cursor> components_;
  LargeArray<bool> is_member_;
  LargeArray<bool> has_loop_;
  std::vector<std::pair<std::vector<Node>, Marks>> pending_;  // components, each with the pairs that it bans
};

}  // namespace ssar::linear
