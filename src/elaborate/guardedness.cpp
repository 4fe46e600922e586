#include "elaborate/guardedness.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/diagnostic.h"
#include "base/stack.h"
#include "kernel/on_demand.h"

namespace ssar {

// Visits exactly the parts that could move first.
bool Guardedness::may_be_terminated(ProcId process) {
  guard_stack();
  const Proc node = store_.processes[process];
  if (node.kind == ProcKind::done || node.kind == ProcKind::hole) return true;
  if (node.kind == ProcKind::stop || node.kind == ProcKind::action) return false;
  const bool is_call = node.kind == ProcKind::call;
  const bool is_on_demand = store_.processes.is_on_demand(process);
  if (is_on_demand && !store_.processes.called(process).traits.may_terminate && !(opens_ && opens_(process)))
    return false;
  if (const auto entry = known_.find(process); entry != known_.end()) {
    if (entry->second) return *entry->second;
    refuse(process);
  }
  if (is_call) {
    known_.emplace(process, std::nullopt);
    calls_.push_back(process);
  }
  bool result = true;
  for (const ProcId child :
       is_on_demand ? std::vector{unfold(store_, process, *budget_)} : store_.processes.children(process)) {
    result = may_be_terminated(child) && result;
    if (!result && node.kind == ProcKind::sequence) break;
  }
  if (is_call) calls_.pop_back();
  known_[process] = result;
  return result;
}

void Guardedness::refuse(ProcId call) const {
  constexpr std::size_t kNamesShown = 6;
  const auto definition = [&](ProcId id) -> const Definition& {
    return store_.processes[store_.processes[id].definition()];
  };
  const std::vector<ProcId> cycle(std::ranges::find(calls_, call), calls_.end());
  std::string path;
  for (std::size_t at = 0; at < std::min(cycle.size(), kNamesShown); ++at) path += definition(cycle[at]).name + " -> ";
  path += (cycle.size() > kNamesShown ? "… -> " : "") + definition(call).name;
  const Span place = store_.process_places.find(cycle[1 % cycle.size()], definition(call).span);
  throw InputError(place.known() ? place : definition(call).span,
                   fmt::format("unguarded recursion: {}, with no action in between", path),
                   "put an action before the call, as in `a; P`; `0` is no guard, nor is a hole, which may be `0`");
}

}  // namespace ssar
