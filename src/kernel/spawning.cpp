#include "kernel/spawning.h"

#include <algorithm>

#include "base/graph.h"
#include "kernel/on_demand.h"

namespace ssar {
namespace {

// An operand recurses when it lies in its operator's strongly connected component.
std::vector<ProcId> on_cycles_through_operands(const Processes& processes, ProcId root, bool counts_relabelling) {
  Budget budget;
  const Condensation<ProcId> graph(
      root, [&](ProcId term) { return processes.children(term); }, budget);
  std::vector<bool> grows(graph.count());
  for (const ProcId term : graph.nodes()) {
    const Proc node = processes[term];
    const unsigned running = counts_relabelling || !node.is_relabelling() ? node.op().running : 0;
    for (unsigned side = 0; side < running; ++side) {
      const std::uint32_t own = graph.component(term);
      if (graph.component(side == 0 ? node.left : node.right) == own) grows[own] = true;
    }
  }
  if (std::find(grows.begin(), grows.end(), true) == grows.end()) return {};
  std::vector<ProcId> terms = graph.nodes();
  std::erase_if(terms, [&](ProcId term) { return !grows[graph.component(term)]; });
  return terms;
}

}  // namespace

bool spawns(const Processes& processes, ProcId term) {
  return find_on_demand(processes, term) || !on_cycles_through_operands(processes, term, false).empty();
}

bool may_grow(const Processes& processes, ProcId term) {
  return find_on_demand(processes, term) || !growing_terms(processes, term).empty();
}

std::vector<ProcId> growing_terms(const Processes& processes, ProcId root) {
  return on_cycles_through_operands(processes, root, true);
}

}  // namespace ssar
