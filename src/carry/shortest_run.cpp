#include "carry/shortest_run.h"

#include <algorithm>

#include "base/stack.h"
#include "kernel/refine/reduce.h"

namespace ssar {

std::uint64_t ShortestRuns::length(ProcId body) {
  constexpr std::uint64_t kEndless = std::uint64_t{1} << 62U;
  const Proc node = processes_[body];
  if (node.kind == ProcKind::action) return 1;
  if (const auto known = lengths_.find(body); known != lengths_.end()) return known->second;
  guard_stack();
  std::uint64_t least = kEndless;
  if (node.kind == ProcKind::sequence) {
    least = std::min(least, length(node.left) + length(node.right));
  } else {
    for (const ProcId branch : processes_.branches(body)) least = std::min(least, length(branch));
  }
  return lengths_[body] = least;
}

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
      pending.push_back(std::ranges::min(processes_.branches(id), {}, length_of));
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
