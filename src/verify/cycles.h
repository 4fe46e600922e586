#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/limits.h"
#include "kernel/formula.h"

namespace ssar::verify {

// A node of a strategy or of a proof with back edges.
struct CycleNode {
  const Variable* unfolds = nullptr;  // the fixed point that is unfolded here, if one is
  std::vector<std::uint32_t> next;
};

// Tarjan's algorithm, on one part of the graph after another.
class ComponentFinder {
 public:
  using Nodes = std::vector<std::uint32_t>;

  ComponentFinder(const std::vector<CycleNode>& graph, Budget& budget)
      : graph_(graph), budget_(budget), low_(graph.size(), kOutside) {}

  // The strongly connected components of the part that have a cycle.
  std::vector<Nodes> cyclic_components(const Nodes& part);

 private:
  static constexpr std::size_t kUnseen = 0;
  static constexpr std::size_t kOutside = SIZE_MAX;  // of the part, or in a component that is complete

  void visit(std::uint32_t node, std::vector<Nodes>& found);

  const std::vector<CycleNode>& graph_;
  Budget& budget_;
  std::vector<std::size_t> low_;
  Nodes stack_;
};

// A node on a cycle whose outermost variable is not of the kind `allowed`, or which has no variable.
std::optional<std::uint32_t> find_bad_cycle(const std::vector<CycleNode>& graph, Fixpoint allowed, Budget& budget);

}  // namespace ssar::verify
