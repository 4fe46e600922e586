#pragma once

#include "carry/transaction/rows.h"
#include "carry/transaction/system.h"

namespace ssar::transaction {

// The states that one thread reaches while no other moves. A node is its place and the values of its resources. Node 0
// is the start, and a way back to the start leads to a node of its own.
class Solo {
 public:
  using Node = std::uint32_t;
  struct Edge {
    Node from = 0;
    Node to = 0;
    std::uint32_t move = 0;
  };

  Solo(const System& system, Effort& effort) : system_(system), effort_(effort) {}

  void start(const State& state, ThreadId thread);
  // Adds the successors, and returns whether there is one.
  bool expand(Node node);

  Node size() const { return nodes_.size(); }
  Place place(Node node) const { return nodes_[node].back(); }
  Value value(Node node, std::uint32_t slot) const { return nodes_[node][slot]; }
  const std::vector<Edge>& edges() const { return edges_; }
  // Appends a shortest way from the start.
  void append_way(Node node, Run& run) const;

 private:
  void take(Edge edge, std::span<const Use> uses);

  const System& system_;
  Effort& effort_;
  ThreadId thread_ = 0;
  Rows nodes_;
  std::vector<Edge> edges_;
  std::vector<std::uint32_t> found_by_;  // the first edge into each node but the start
  std::vector<std::uint32_t> row_;
};

}  // namespace ssar::transaction
