#include "elaborate/phases.h"

#include <fmt/core.h>

#include <tuple>

#include "kernel/alphabet.h"

namespace ssar {

Phases::Phases(Loading& loading, ProcId base, std::span<const Step> steps)
    : loading_(loading),
      store_(loading.store()),
      leaves_(store_.actions, store_.actions.members(leaf_actions(store_, base))),
      bodies_(store_, steps, loading.budget) {
  for (const ActionId leaf : leaves_.members()) {
    for (const Occurrence& one : occurrences(leaf)) places_[one.action].push_back({leaf, one.is_first, one.is_last});
  }
}

std::vector<Phases::Occurrence> Phases::occurrences(ActionId action) {
  const std::optional<ProcId> body = bodies_.body(action);
  if (!body) return {{action, true, true}};
  using Visit = std::tuple<ProcId, bool, bool>;
  std::vector<Occurrence> result;
  absl::flat_hash_set<Visit> seen;
  for (std::vector<Visit> pending{{*body, true, true}}; !pending.empty();) {
    loading_.budget.tick();
    const Visit visit = pending.back();
    pending.pop_back();
    if (!seen.insert(visit).second) continue;
    const auto [term, is_first, is_last] = visit;
    const Proc node = store_.processes[term];
    if (node.kind == ProcKind::action) {
      result.push_back({node.action(), is_first, is_last});
    } else if (node.kind == ProcKind::sequence) {
      pending.insert(pending.end(), {{node.right, false, is_last}, {node.left, is_first, false}});
    } else {
      for (const ProcId part : store_.processes.children(term)) pending.emplace_back(part, is_first, is_last);
    }
  }
  return result;
}

std::vector<ActionId> Phases::edge(const Node& use, std::span<const ActionId> actions) {
  const bool wants_first = use.kind == NodeKind::start;
  const absl::flat_hash_set<ActionId> owners(actions.begin(), actions.end());
  std::vector<ActionId> found;
  for (const ActionId owner : actions) {
    for (const Occurrence& one : occurrences(owner)) {
      if (wants_first ? one.is_first : one.is_last) found.push_back(one.action);
    }
  }
  const auto members = store_.actions.members(store_.actions.set(std::move(found)));
  for (const ActionId action : members) {
    const auto places = places_.find(action);
    if (places == places_.end()) continue;
    for (const Place& place : places->second) {
      if (owners.contains(place.owner) && (wants_first ? place.is_first : place.is_last)) continue;
      const std::string elsewhere = bodies_.changes(place.owner)
                                        ? fmt::format("in the body of `{}`", store_.actions.label(place.owner))
                                        : "in the abstract process";
      throw InputError(use.span,
                       fmt::format("`{}` is ambiguous: its action `{}` can also occur elsewhere, {}",
                                   loading_.text(use.span), store_.actions.label(action), elsewhere),
                       fmt::format("{} the body with an action of its own", wants_first ? "start" : "end"));
    }
  }
  return {members.begin(), members.end()};
}

}  // namespace ssar
