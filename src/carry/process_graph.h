#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "base/limits.h"
#include "kernel/store.h"

namespace ssar {

// What no step changes about a process: its operators, their places and how they lie on its recursions.
class ProcessGraph {
 public:
  // `scope` is the text of the root.
  ProcessGraph(const Store& store, ProcId root, Span scope, Budget& budget);

  // Parents first, from left to right.
  const std::vector<ProcId>& terms() const { return terms_; }
  Span place(ProcId term) const;

  // A parallel operator that a recursion passes through, or a `;` with one on its left side.
  std::optional<ProcId> growing_recursion() const { return growing_; }
  // A call that can reach itself without a move.
  std::optional<ProcId> unguarded_call() const;

  // A parallel operator that has one of the leaves under each operand and that `separates` them. The search goes up
  // from the leaves, and ends where their paths to the root have become one.
  std::optional<ProcId> find_fork(std::span<const ProcId> leaves, const std::function<bool(ProcId)>& separates) const;

  struct Fork {
    ProcId parallel;
    bool in_left;
    bool in_right;
  };
  // Each parallel operator that has one of the leaves under it, lowest first.
  std::vector<Fork> forks_above(std::span<const ProcId> leaves) const;

 private:
  struct Node {
    std::uint32_t component = 0;
    Span scope;
  };
  // A strongly connected one. Its number is above those of all that it reaches.
  struct Component {
    absl::InlinedVector<std::uint32_t, 4> parents;
    std::vector<ProcId> parallels;
    bool forks_in_a_cycle = false;
    bool may_run_twice = false;  // some operator above may have it under both operands
  };

  void link_components();
  void climb(std::span<const ProcId> leaves, bool to_the_root, const std::function<bool(const Fork&)>& stop_at) const;
  std::uint32_t component_of(ProcId term) const { return nodes_.at(term).component; }

  const Store& store_;
  Budget& budget_;
  std::vector<ProcId> terms_;
  absl::flat_hash_map<ProcId, Node> nodes_;
  std::vector<Component> components_;
  std::optional<ProcId> growing_;
};

}  // namespace ssar
