#include "kernel/reached_instances.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "base/reachable.h"
#include "kernel/on_demand.h"

namespace ssar {

ProcId with_reached_instances(Store& store, ProcId process, Budget& budget) {
  constexpr std::size_t kMostStates = 1'000'000;
  Processes& processes = store.processes;
  const std::optional<ProcId> first = find_on_demand(processes, process);
  if (!first) return process;
  Rules rules(store, budget);
  std::vector<ProcId> states{rules.normal(process)};
  absl::flat_hash_set<ProcId> seen{states.front()};
  for (std::size_t next = 0; next < states.size(); ++next) {
    if (next == kMostStates) {
      throw NotListed("this needs every instance of the process, and from `" + processes.called(*first).name +
                      "` on they are made on demand, in over a million states");
    }
    budget.add_states(1);
    for (const TermMove& move : rules.moves(states[next])) {
      if (seen.insert(move.target).second) states.push_back(move.target);
    }
  }

  // The search has made each body that it needed. Those that were made before do no harm.
  return with_made_instances(store, process, budget);
}

ProcId with_made_instances(Store& store, ProcId process, Budget& budget) {
  Processes& processes = store.processes;
  const auto children = [&](ProcId term) {
    if (!processes.is_on_demand(term)) return processes.children(term);
    return std::vector{processes.called(term).made.value_or(ProcId::stop)};
  };
  // In order of id, operands come before their parents; only the body of a call may come after it.
  std::vector<ProcId> terms = reachable(process, children);
  std::ranges::sort(terms);
  absl::flat_hash_map<ProcId, ProcId> copies;
  for (const ProcId term : terms) {
    budget.tick();
    std::vector<ProcId> parts = children(term);
    if (processes[term].kind == ProcKind::call) {
      const bool is_reached = !processes.is_on_demand(term) || processes.called(term).made;
      copies[term] = is_reached ? processes.call(processes.declare_like(processes[term].definition())) : ProcId::stop;
      continue;
    }
    for (ProcId& part : parts) part = copies.at(part);
    const ProcId copy = processes.with_children(term, std::move(parts));
    copies[term] = copy;
  }
  for (const ProcId term : terms) {
    if (processes[term].kind == ProcKind::call && copies.at(term) != ProcId::stop)
      processes.define(processes[copies.at(term)].definition(), copies.at(children(term).front()));
  }
  return copies.at(process);
}

}  // namespace ssar
