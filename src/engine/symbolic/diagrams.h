#pragma once

// Sets of vectors as multi-valued decision diagrams (Kam, Villa, Brayton and Sangiovanni-Vincentelli, "Multi-valued
// decision diagrams: theory and applications"). They are quasi-reduced: each path has a node at every level, from the
// highest down to 1. A node lists only the values that lead somewhere, so a large table costs what occurs of it.

#include <algorithm>
#include <cstdint>
#include <deque>
#include <span>
#include <utility>
#include <vector>

#include "base/limits.h"
#include "engine/symbolic/memo.h"

namespace ssar::symbolic {

using Level = std::uint32_t;
using Value = std::uint32_t;
using Vector = std::vector<Value>;  // by level; entry 0 is not used

// Equal sets are one node.
using Node = std::uint32_t;
constexpr Node kEmpty = 0;
constexpr Node kLeaf = 1;                   // the set of level 0 that is not empty
constexpr Node kAnywhere = UINT32_MAX - 1;  // as a constraint: none

struct Arc {
  Value value = 0;
  Node child = kEmpty;

  bool operator==(const Arc&) const = default;
};

class Diagrams {
 public:
  explicit Diagrams(Budget& budget) : budget_(&budget) {}
  Diagrams(const Diagrams&) = delete;
  Diagrams& operator=(const Diagrams&) = delete;
  ~Diagrams() = default;

  // In order of value. Valid until the next collection.
  std::span<const Arc> arcs(Node node) const { return {nodes_[node].arcs, nodes_[node].size}; }
  Node child(Node node, Value value) const {
    if (node == kAnywhere) return kAnywhere;
    const std::span<const Arc> all = arcs(node);
    if (value < all.size() && all[value].value == value) return all[value].child;
    const auto found = std::ranges::lower_bound(all, value, {}, &Arc::value);
    return found != all.end() && found->value == value ? found->child : kEmpty;
  }

  // A node is made by `begin`, `add` in order of value, and `finish`. Other nodes may be made in between.
  std::size_t begin() const { return pending_.size(); }
  void add(Value value, Node child) {
    if (child != kEmpty) pending_.push_back({value, child});
  }
  Node finish(std::size_t begin);
  Node singleton(const Vector& vector);

  Node unite(Node left, Node right);
  Node intersect(Node left, Node right);
  Node subtract(Node left, Node right);
  // The nodes below one, by level.
  std::vector<std::vector<Node>> layers(Node node) const;

  // A table that is cleared at each collection. The reference stays valid.
  Memo& new_memo() { return memos_.emplace_back(); }
  Node remember(Memo& memo, Memo::Key key, Node result) {
    if (++work_ > most_work_) throw LimitReached(Limit::size, "the decision diagrams would take too long");
    budget_->tick();
    return memo.add(key, result, *budget_);
  }
  // The results that were worked out so far: a clock that is the same in every run.
  std::uint64_t work() const { return work_; }
  // An operation that takes that clock past `most` throws LimitReached.
  void limit_work(std::uint64_t most) { most_work_ = most; }

  // Frees the nodes that no Set holds, if enough work was done since the last time. Never during an operation.
  void tidy();
  void collect();
  void hold(Node node) { ++nodes_[node].holders; }
  void release(Node node) { --nodes_[node].holders; }

  Budget& budget() const { return *budget_; }
  void charge_to(Budget& budget) { budget_ = &budget; }

 private:
  struct Record {
    const Arc* arcs = nullptr;
    std::uint32_t size = 0;  // 0 for a node that is free
    std::uint32_t holders = 0;
  };
  struct Slot {
    Node node = kEmpty;
    std::uint32_t hash = 0;
  };

  Node intern(std::span<const Arc> wanted);
  const Arc* keep(std::span<const Arc> wanted);
  void refill_table(std::size_t size, const std::vector<bool>& is_alive);

  Budget* budget_;
  std::vector<Record> nodes_ = std::vector<Record>(2);
  std::vector<Node> free_;
  std::vector<std::vector<Arc>> pages_;
  std::vector<Slot> table_ = std::vector<Slot>(256);
  std::vector<Arc> pending_;
  std::deque<Memo> memos_;
  Memo& unions_ = new_memo();
  Memo& intersections_ = new_memo();
  Memo& differences_ = new_memo();
  std::uint64_t work_ = 0;
  std::uint64_t most_work_ = UINT64_MAX;
  std::uint64_t collected_at_ = 0;
  std::size_t survivors_ = 0;
};

// A set that outlives collections. The default one is empty.
class Set {
 public:
  Set() = default;
  Set(Diagrams& diagrams, Node node) : diagrams_(&diagrams), node_(node) { diagrams.hold(node); }
  Set(const Set& other) : diagrams_(other.diagrams_), node_(other.node_) {
    if (diagrams_ != nullptr) diagrams_->hold(node_);
  }
  Set& operator=(Set other) {
    std::swap(diagrams_, other.diagrams_);
    std::swap(node_, other.node_);
    return *this;
  }
  ~Set() {
    if (diagrams_ != nullptr) diagrams_->release(node_);
  }

  Node node() const { return node_; }
  bool empty() const { return node_ == kEmpty; }
  bool contains(const Vector& vector) const;
  bool operator==(const Set& other) const { return node_ == other.node_; }
  Set operator|(const Set& other) const { return empty() ? other : combine(&Diagrams::unite, other); }
  Set operator&(const Set& other) const { return empty() ? *this : combine(&Diagrams::intersect, other); }
  Set operator-(const Set& other) const { return empty() ? *this : combine(&Diagrams::subtract, other); }

 private:
  Set combine(Node (Diagrams::*operation)(Node, Node), const Set& other) const;

  Diagrams* diagrams_ = nullptr;
  Node node_ = kEmpty;
};

}  // namespace ssar::symbolic
