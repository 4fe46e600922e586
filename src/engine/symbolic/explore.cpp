#include "engine/symbolic/explore.h"

#include "base/diagnostic.h"
#include "base/statistics.h"

namespace ssar::symbolic {
namespace {

// Expands the states that were reached and have no row, and as many again as were reached of those that follow them:
// so a long chain takes few rounds, and a table of which little occurs stays small.
void extend_table(network::Components& components, network::Component& table, std::vector<Value> rim,
                  std::size_t reached) {
  constexpr std::size_t kLeastAhead = 16;
  const std::size_t needed = rim.size();
  std::size_t ahead = std::max(kLeastAhead, reached);
  for (std::size_t next = 0; next < rim.size() && (next < needed || ahead > 0); ++next) {
    if (table.states[rim[next]].moves) continue;
    if (next >= needed) --ahead;
    try {
      components.expand(table, rim[next]);
    } catch (const InputError&) {
      // A value that is wrong is no fault until a run reaches it.
      if (next < needed) throw;
      continue;
    }
    for (const network::LocalMove& move : table.slice(table.states[rim[next]].moves.value()))
      rim.push_back(move.target);
  }
}

}  // namespace

std::vector<std::vector<Value>> occurring_values(System& system) {
  std::vector<std::vector<Value>> by_level;
  for (const std::vector<Node>& layer : system.diagrams().layers(system.reachable().node())) {
    std::vector<bool> occurs(system.relations().size(static_cast<Level>(by_level.size())));
    std::vector<Value>& values = by_level.emplace_back();
    for (const Node node : layer) {
      for (const Arc arc : system.diagrams().arcs(node)) {
        if (!occurs[arc.value]) values.push_back(arc.value);
        occurs[arc.value] = true;
      }
    }
  }
  return by_level;
}

Explored explore_symbolically(Store& store, ProcId process, Budget& budget, network::Effort effort,
                              std::uint64_t most_work) {
  const PhaseTimer timer("saturate");
  Explored explored{network::Network::tabulate(store, process, budget, effort)};
  const network::Network& network = explored.network;
  for (std::uint64_t charged = 0;;) {
    explored.system.reset();
    explored.system = std::make_unique<System>(encode(network, budget), budget, most_work);
    timer.count("operations", explored.system->diagrams().work());
    std::vector<std::vector<Value>> values = occurring_values(*explored.system);
    std::uint64_t local_states = 0;
    for (const std::vector<Value>& of_level : values) local_states += of_level.size();
    budget.add_states(local_states - std::exchange(charged, local_states));

    // Leaves may share a table, so all are asked before any is extended.
    std::vector<std::tuple<network::Component*, std::vector<Value>, std::size_t>> unfinished;
    for (Level level = 1; level < values.size(); ++level) {
      network::Component* const table = network.leaves[explored.system->model().leaves[level - 1]].table;
      const std::size_t reached = values[level].size();
      std::erase_if(values[level], [&](Value value) { return table->states[value].moves.has_value(); });
      if (!values[level].empty()) unfinished.emplace_back(table, std::move(values[level]), reached);
    }
    if (unfinished.empty()) return explored;
    for (auto& [table, rim, reached] : unfinished) extend_table(network.components(), *table, std::move(rim), reached);
  }
}

}  // namespace ssar::symbolic
