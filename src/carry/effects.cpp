#include "carry/effects.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <set>

#include "base/reachable.h"

namespace ssar {
namespace {

constexpr std::size_t kMembersShown = 12;
// One search can cost the whole process, and a reader stops long before this many.
constexpr std::size_t kMostSearches = 200;

std::vector<ProcId> find_components(const Processes& processes, ProcId root) {
  const auto is_static = [&](ProcId id) {
    absl::flat_hash_set<ProcId> aliases;
    while (processes[id].kind == ProcKind::call && aliases.insert(id).second) id = processes.body(id);
    return processes[id].is_static();
  };
  std::vector<ProcId> terms =
      reachable(root, [&](ProcId id) { return is_static(id) ? processes.children(id) : std::vector<ProcId>{}; });
  std::erase_if(terms, is_static);
  return terms;
}

SetExcerpt excerpt(const std::set<ActionId>& members, const std::vector<ActionId>& touched) {
  if (members.size() <= kMembersShown) return {{members.begin(), members.end()}, members.size()};
  SetExcerpt part{touched, members.size()};
  if (part.shown.size() > kMembersShown) part.shown.resize(kMembersShown);
  return part;
}

}  // namespace

StepEffects EffectFinder::take(const Step& step, const BodyShape& body) {
  StepEffects effects;
  for (const ProcId operation : process_.sets_with(step.action)) effects.sets.push_back(change(operation, step, body));
  if (process_.synchronisation_with(step.action)) effects.performers = performers(step.action);
  if (effects.performers.size() < 2) effects.performers.clear();
  entangle(step, body, effects);
  return effects;
}

SetChange EffectFinder::change(ProcId operation, const Step& step, const BodyShape& body) {
  budget_.tick();
  const Proc node = store_.processes[operation];
  const auto [entry, is_new] = members_.try_emplace(operation);
  std::set<ActionId>& members = entry->second;
  if (is_new) members.insert(store_.actions.members(node.set()).begin(), store_.actions.members(node.set()).end());
  SetChange result{process_.graph().place(operation), node.kind == ProcKind::hide, excerpt(members, {step.action})};
  members.erase(step.action);
  members.insert(body.actions.begin(), body.actions.end());
  result.after = excerpt(members, body.actions);
  return result;
}

std::vector<ProcId> EffectFinder::performers(ActionId action) {
  if (components_.empty()) index_components();
  std::set<std::size_t> positions;
  for (const ProcId leaf : process_.origins(action)) {
    positions.insert(components_of_[leaf].begin(), components_of_[leaf].end());
  }
  std::vector<ProcId> found;
  found.reserve(positions.size());
  for (const std::size_t position : positions) found.push_back(components_[position]);
  return found;
}

void EffectFinder::index_components() {
  components_ = find_components(store_.processes, process_.graph().terms().front());
  for (std::size_t position = 0; position < components_.size(); ++position) {
    for (const ProcId term : subterms(store_.processes, components_[position])) {
      budget_.tick();
      if (store_.processes[term].kind == ProcKind::action) components_of_[term].push_back(position);
    }
  }
}

// The first entanglement that is certain to block, or else the first of all.
void EffectFinder::entangle(const Step& step, const BodyShape& body, StepEffects& effects) {
  std::optional<Entanglement>& found = effects.entanglement;
  for (const ActionId action : body.actions) {
    for (const bool in_body : {true, false}) {
      const auto [free, bound] = in_body ? std::pair{step.action, action} : std::pair{action, step.action};
      if (!process_.performs(free) || !process_.set_with_but_without(bound, free)) continue;
      if (++searches_ > kMostSearches) {
        effects.unexamined = !found;
        return;
      }
      std::optional<Entanglement> one = examine(free, bound);
      if (!one || (found && !one->blocked)) continue;
      one->action = action;
      one->in_body = in_body;
      found = std::move(one);
      if (found->blocked) return;
    }
  }
}

// After the step the two are one action. Looks at the operators over `free` whose set has only `bound`.
std::optional<Entanglement> EffectFinder::examine(ActionId free, ActionId bound) {
  absl::flat_hash_map<ProcId, ProcessGraph::Fork> with_bound;
  for (const auto& fork : process_.graph().forks_above(process_.origins(bound))) with_bound[fork.parallel] = fork;
  const bool may_be_hidden = process_.hiding_with(free) || process_.hiding_with(bound);
  std::optional<Entanglement> found;
  for (const auto& fork : process_.graph().forks_above(process_.origins(free))) {
    if (!process_.has(fork.parallel, bound) || process_.has(fork.parallel, free)) continue;
    const ProcessGraph::Fork& other = with_bound[fork.parallel];
    const bool has_partner = (fork.in_left || other.in_left) && (fork.in_right || other.in_right);
    const Span place = process_.graph().place(fork.parallel);
    if (!has_partner && !may_be_hidden) return Entanglement{.set_place = place, .blocked = true};
    if (!found) found = Entanglement{.set_place = place};
  }
  if (!found) return found;
  const std::vector<ProcId> own = performers(free);
  const absl::flat_hash_set<ProcId> is_own(own.begin(), own.end());
  found->partners = performers(bound);
  std::erase_if(found->partners, [&](ProcId component) { return is_own.contains(component); });
  return found;
}

}  // namespace ssar
