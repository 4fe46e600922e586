#pragma once

#include <absl/container/flat_hash_set.h>

#include <map>
#include <set>
#include <vector>

#include "verify/invariant/product.h"

namespace ssar::verify {

// The decision diagrams of a certificate: sets of states of a product. It makes no diagram of its own, but walks those
// that it was given side by side, and remembers what it has shown. So it never visits a state.
class StateSets {
 public:
  using Node = std::uint32_t;
  static constexpr Node kNothing = 0;
  static constexpr Node kEverything = UINT32_MAX;  // with the states that are not listed
  using Joints = std::vector<const Product::Joint*>;

  StateSets(const Product& product, const nlohmann::json& nodes, Budget& budget);

  // A set of whole states.
  Node root(const nlohmann::json& number) const;
  bool has_start(Node set) const;
  // Whether each state of `set` is in one of the others.
  bool is_covered(Node set, const std::vector<Node>& others);
  // Whether each of these moves from `set` ends in `target`.
  bool all_lead(Node set, const Joints& moves, Node target);
  // Whether each state of `set` has one of these moves into `target`.
  bool some_leads(Node set, const Joints& moves, Node target);

 private:
  // One way for a state to be good, when its values above some level have been read: it does the rest of a move, from
  // the share `next` on, and the rest of the result is in `target`. Without a move, the rest of the state is.
  struct Hope {
    const Product::Joint* move = nullptr;
    std::size_t next = 0;
    Node target = kNothing;

    auto operator<=>(const Hope&) const = default;
  };
  // The hopes, and the target that the moves will have which begin lower down.
  using Hopes = std::pair<std::set<Hope>, Node>;

  Node child(Node node, Product::Value value) const;
  bool leads(Node set, Hope hope);
  bool meets(Node set, Hopes hopes);
  void advance(Hope hope, std::size_t level, Product::Value value, std::vector<Hope>& out) const;
  void begin(const Joints& moves);

  Budget& budget_;
  std::size_t height_;
  std::vector<std::map<Product::Value, Node>> arcs_;
  std::vector<std::size_t> levels_;
  std::multimap<std::size_t, const Product::Joint*> beginning_;  // the moves in question, by their highest level
  absl::flat_hash_set<std::tuple<Node, const Product::Joint*, Node>> led_;
  std::set<std::pair<Node, Hopes>> met_;
};

}  // namespace ssar::verify
