#pragma once

// Relations on vectors as matrix diagrams (Ciardo and Miner, "A data structure for the efficient Kronecker solution of
// GSPNs"). A level that a relation skips keeps its value, so a move of two components has two nodes, whatever the width
// of the network.

#include <absl/container/flat_hash_map.h>
#include <absl/container/node_hash_map.h>

#include <functional>
#include <span>
#include <vector>

#include "engine/symbolic/diagrams.h"

namespace ssar::symbolic {

// Equal relations are one node.
using Relation = std::uint32_t;
constexpr Relation kNever = 0;
constexpr Relation kStay = 1;  // the identity

struct Edge {
  Value from = 0;
  Value to = 0;
  Relation below = kStay;

  auto operator<=>(const Edge&) const = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const Edge& edge) {  // NOLINT(readability-identifier-naming)
    return Hash::combine(std::move(hash), edge.from, edge.to, edge.below);
  }
};

// Those of some edges, in order, that leave a value.
inline std::span<const Edge> edges_from(std::span<const Edge> edges, Value from) {
  const auto first = std::ranges::lower_bound(edges, from, {}, &Edge::from);
  auto last = first;
  while (last != edges.end() && last->from == from) ++last;
  return {first, last};
}

class Relations {
 public:
  // The number of values of each level.
  Relations(std::vector<Value> sizes, Budget& budget) : sizes_(std::move(sizes)), budget_(&budget) {}

  Level height() const { return static_cast<Level>(sizes_.size() - 1); }
  Value size(Level level) const { return sizes_[level]; }
  // The highest level that it reads or changes; 0 for the two constants.
  Level top(Relation relation) const { return nodes_[relation].level; }
  // In order. The span stays valid.
  std::span<const Edge> edges(Relation relation) const { return nodes_[relation].edges; }

  // The edges may come in any order, and several may join the same values.
  Relation make(Level level, std::vector<Edge> all);
  Relation unite(Relation left, Relation right);
  // The first, and then the second. On different levels, that is their product.
  Relation compose(Relation first, Relation second);
  Relation inverse(Relation relation);
  // Without the edges of one level that fail a test.
  Relation filter(Relation relation, Level level, const std::function<bool(const Edge&)>& keeps);

  // Each node under a relation once, but for the constants.
  std::vector<Relation> parts(Relation relation) const;
  // The levels of those, in order.
  std::vector<Level> support(Relation relation) const;
  // Offers the successors of a vector in its place, until `accept` takes one. If none does, the vector is as it was.
  bool find_successor(Relation relation, Vector& vector, const std::function<bool()>& accept) const;

  void charge_to(Budget& budget) { budget_ = &budget; }

 private:
  struct Record {
    Level level = 0;
    std::span<const Edge> edges;
  };

  std::vector<Edge> edges_at(Level level, Relation relation) const;

  std::vector<Value> sizes_;
  Budget* budget_;
  std::vector<Record> nodes_ = std::vector<Record>(2);
  absl::node_hash_map<std::pair<Level, std::vector<Edge>>, Relation> ids_;
  Memo unions_;
  Memo compositions_;
  Memo inverses_;
};

}  // namespace ssar::symbolic
