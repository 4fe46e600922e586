#include "elaborate/idle_parts.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "elaborate/typos.h"
#include "kernel/alphabet.h"
#include "kernel/breadth_first.h"
#include "kernel/csp_operators.h"
#include "kernel/on_demand.h"
#include "kernel/refine/substitution.h"

namespace ssar {
namespace {

std::vector<ActionId> actions_brought(Loading& loading, const Step& step) {
  Store& store = loading.store();
  return body_actions(store.processes, step.replaces() ? outline(store, step.body) : step.body, loading.budget);
}

// All that the terms perform or rename to, and all that the steps bring, each with its co-action.
absl::flat_hash_set<ActionId> actions_at_hand(Loading& loading, const Claim& claim, std::span<const ProcId> terms) {
  const Store& store = loading.store();
  absl::flat_hash_set<ActionId> found;
  const auto add = [&](ActionId action) {
    found.insert(action);
    if (const auto co = store.actions.known_co(action)) found.insert(*co);
  };
  for (const ProcId term : terms) {
    const Proc node = store.processes[term];
    if (node.kind == ProcKind::action) add(node.action());
    if (node.kind == ProcKind::hole)
      std::ranges::for_each(store.actions.members(store.processes[node.hole()].alphabet), add);
    if (node.kind != ProcKind::rename) continue;
    for (const auto& [from, to] : store.processes[node.renaming()]) add(to);
  }
  for (const std::vector<Step>* steps : {&claim.own_steps, &claim.steps}) {
    for (const Step& step : *steps) std::ranges::for_each(actions_brought(loading, step), add);
  }
  return found;
}

}  // namespace

void warn_of_idle_steps(Loading& loading, const Claim& claim) {
  if (claim.own_steps.empty() && claim.steps.empty()) return;
  Store& store = loading.store();
  const auto first_leaves = store.actions.members(leaf_actions(store, claim.base));
  absl::flat_hash_set<ActionId> leaves(first_leaves.begin(), first_leaves.end());
  // Of the steps that one `for` makes, some may well replace nothing.
  std::map<Span, std::optional<ActionId>> idle;
  for (const std::vector<Step>* steps : {&claim.own_steps, &claim.steps}) {
    for (const Step& step : *steps) {
      if (!step.replaces()) {
        std::optional<ActionId>& entry = idle.emplace(step.action_span, step.action).first->second;
        if (leaves.erase(step.action) == 0) continue;
        entry.reset();
      }
      for (const ActionId action : actions_brought(loading, step)) leaves.insert(action);
    }
  }
  for (const auto& [place, action] : idle) {
    if (!action || is_listed_action(loading, *action)) continue;
    loading.warn(place,
                 fmt::format("the process of `{}` has no action `{}` for this step to replace", claim.name,
                             store.actions.label(*action)),
                 "check the order of the steps; if it is meant, list its name in an `act`");
  }
}

void warn_of_idle_sets(Loading& loading, const Claim& claim) {
  const Store& store = loading.store();
  const std::vector<ProcId> terms = subterms_with_outlines(loading.store(), claim.base);
  std::map<SetId, ProcId> first_uses;
  for (const ProcId term : terms) {
    const Proc node = store.processes[term];
    const bool has_set = has_refinable_set(node) || node.kind == ProcKind::restrict || node.kind == ProcKind::only;
    if (has_set && node.set() != SetId::empty) first_uses.try_emplace(node.set(), term);
  }
  if (first_uses.empty()) return;
  const absl::flat_hash_set<ActionId> at_hand = actions_at_hand(loading, claim, terms);
  const auto may_be_meant = [&](ActionId action) {
    return at_hand.contains(action) || store.actions[action].pair || store.actions.label(action) == kTick ||
           is_listed_action(loading, action);
  };
  // Of the sets that one operator has under a binder, some may well be idle.
  std::map<Span, std::optional<SetId>> idle;
  for (const auto& [set, term] : first_uses) {
    std::optional<SetId>& entry = idle.emplace(store.process_places.find(term, claim.process_span), set).first->second;
    if (std::ranges::any_of(store.actions.members(set), may_be_meant)) entry.reset();
  }
  for (const auto& [place, set] : idle) {
    if (!set) continue;
    loading.warn(place,
                 fmt::format("the process of `{}` has no action `{}`, nor any other of this operator's set", claim.name,
                             store.actions.label(store.actions.members(*set).front())),
                 "it may be misspelt; if it is meant, list its name in an `act`");
  }
}

}  // namespace ssar
