#include "carry/shortest_run.h"

#include <algorithm>

#include "kernel/refine/reduce.h"

namespace ssar {

std::vector<ActionId> ShortestRuns::run(ProcId body, std::size_t most) {
  std::vector<ActionId> actions;
  std::vector<ProcId> pending{body};
  while (!pending.empty() && actions.size() < most) {
    const ProcId id = pending.back();
    pending.pop_back();
    const Proc node = processes_[id];
    if (node.kind == ProcKind::action) {
      actions.push_back(node.action());
    } else if (node.kind == ProcKind::sequence) {
      pending.insert(pending.end(), {node.right, node.left});
    } else {
      const auto length_of = [this](ProcId branch) { return length(branch); };
      pending.push_back(std::ranges::min(processes_.children(id), {}, length_of));
    }
  }
  return actions;
}

Trace lift_trace(Store& store, const Trace& trace, std::span<const Step> steps) {
  Budget budget;
  return lift_trace(store, trace, Substitution(store, steps, budget));
}

Trace lift_trace(const Store& store, const Trace& trace, const Substitution& substitution) {
  ShortestRuns shortest(store.processes);
  Trace lifted{.truncated = trace.truncated};
  const auto lift = [&](const std::vector<Move>& moves, std::vector<Move>& out) {
    for (const Move& move : moves) {
      const std::size_t room = kLongestTrace - lifted.prefix.size() - lifted.loop.size();
      const auto body = substitution.body(move.unhidden);
      const bool fits = (body ? shortest.length(*body) : 1) <= room;
      if (body) {
        for (const ActionId action : shortest.run(*body, room)) {
          out.push_back({move.action == ActionId::tau ? ActionId::tau : action, action, move.target});
        }
      } else if (fits) {
        out.push_back(move);
      }
      if (!fits) return false;
    }
    return true;
  };
  if (!lift(trace.prefix, lifted.prefix) || !lift(trace.loop, lifted.loop)) lifted.truncated = true;
  return lifted;
}

}  // namespace ssar
