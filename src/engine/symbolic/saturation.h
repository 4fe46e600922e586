#pragma once

// Images and closures of sets under relations. The closure is by saturation (Ciardo, Lüttgen and Siminiceanu,
// "Saturation: an efficient iteration strategy for symbolic state-space generation"): a node is closed under all moves
// that lie at or below its level before any node above it is made. The constraint is that of Zhao and Ciardo, "Symbolic
// CTL model checking of asynchronous systems using constrained saturation". To go backward, give it the inverses.

#include <vector>

#include "engine/symbolic/diagrams.h"
#include "engine/symbolic/relations.h"

namespace ssar::symbolic {

// For each level, the one node that is being worked on. The recursion only ever goes down, so one is enough.
class Drafts {
 public:
  struct Draft {
    std::vector<Node> children;  // by value
    std::vector<std::uint8_t> is_queued;
    std::vector<Value> used;
    std::vector<Value> queue;
  };

  explicit Drafts(const Relations& relations);
  Draft& operator[](Level level) { return drafts_[level]; }
  // Around each operation: one that a limit has ended leaves drafts behind.
  void open();
  void close() { is_open_ = false; }

 private:
  std::vector<Draft> drafts_;
  bool is_open_ = false;
};

// The union of some relations.
class Moves {
 public:
  Moves(Diagrams& diagrams, const Relations& relations, Drafts& drafts, std::span<const Relation> members);

  // The vectors of `within` that one move leads to.
  Set image(const Set& from, const Set& within);
  // `from`, and what moves lead to without leaving `within`, which includes `from`.
  Set closure(const Set& from, const Set& within) { return close(from.node(), within.node()); }
  Set closure(const Set& from) { return close(from.node(), kAnywhere); }

 private:
  std::span<const Edge> row(Level level) const {
    return level < lowest_ || level - lowest_ >= rows_.size() ? std::span<const Edge>() : rows_[level - lowest_];
  }
  Set close(Node from, Node within);
  Node step(Level level, Node from, Node within);
  Node saturate(Level level, Node from, Node within);
  template <bool kSaturates>
  Node fire(Level level, Node from, Relation relation, Node within);
  template <bool kSaturates>
  void fire_edges(Level level, Node from, std::span<const Edge> edges, Node within);
  void saturate_draft(Level level, Node within);
  bool add_to_draft(Level level, Value value, Node child);
  Node finish_draft(Level level);

  Diagrams& diagrams_;
  const Relations& relations_;
  Drafts& drafts_;
  bool may_stay_ = false;
  Level lowest_ = UINT32_MAX;
  std::vector<std::vector<Edge>> rows_;  // from that level up: the first edges of the members whose top it is
  Memo& steps_;
  Memo& firings_;
  Memo& saturations_;
  Memo& saturated_firings_;
};

}  // namespace ssar::symbolic
