#include "carry/formula_index.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <map>
#include <utility>

#include "base/backwards.h"
#include "base/stack.h"

namespace ssar {

FormulaIndex::FormulaIndex(const Store& store, FormulaId formula, Span scope, const ProcessIndex& process,
                           Budget& budget)
    : store_(store), process_(process), budget_(budget) {
  const std::vector<Placed> nodes = collect(formula, scope);
  add_modalities(nodes);
  absl::flat_hash_map<FormulaId, bool> is_open;
  for (const Placed& node : nodes) {
    const FormulaKind kind = store.formulas[node.id].kind;
    if (kind == FormulaKind::variable) find_unguarded(node.id, std::nullopt, is_open);
    if (kind == FormulaKind::all_runs || kind == FormulaKind::some_runs) path_formula_ = node.place;
  }
  for (const auto& [action, ignored] : labelled_) update_synchronisation(action);
}

std::vector<FormulaIndex::Placed> FormulaIndex::collect(FormulaId root, Span scope) {
  std::vector<Placed> nodes;
  absl::flat_hash_set<FormulaId> seen;
  std::vector<std::pair<FormulaId, Span>> pending{{root, scope}};
  while (!pending.empty()) {
    budget_.tick();
    auto [id, text] = pending.back();
    pending.pop_back();
    if (!seen.insert(id).second) continue;
    const Formula node = store_.formulas[id];
    const auto is_label = [&](ActionId action) { return !store_.actions.contains(node.labels.except, action); };
    if (node.is_modality() && std::ranges::none_of(store_.actions.members(node.labels.among), is_label)) continue;
    const Span place = store_.formula_places.find(id, text);
    nodes.push_back({id, place.known() ? place : text});
    if (node.kind == FormulaKind::variable && store_.formulas.equation(id).span.known()) {
      text = store_.formulas.equation(id).span;
    }
    const std::vector<FormulaId> children = store_.formulas.children(id);
    for (const FormulaId child : backwards(children)) pending.emplace_back(child, text);
  }
  return nodes;
}

// Modalities that share an alphabet are looked at together, so that each `!A` costs A and not the alphabet.
void FormulaIndex::add_modalities(const std::vector<Placed>& nodes) {
  std::map<std::pair<SetId, FormulaKind>, std::vector<Placed>> groups;
  const auto one = [](FormulaKind kind, Span place) {
    return kind == FormulaKind::diamond ? Modalities{.diamond = place} : Modalities{.box = place};
  };
  for (const Placed& placed : nodes) {
    const Formula node = store_.formulas[placed.id];
    if (!node.is_modality()) continue;
    groups[{node.labels.among, node.kind}].push_back(placed);
    all_.add(one(node.kind, placed.place));
  }
  for (const auto& [key, group] : groups) {
    for (const ActionId action : store_.actions.members(key.first)) {
      const auto first = std::ranges::find_if(group, [&](const Placed& placed) {
        budget_.tick();
        return !store_.actions.contains(store_.formulas[placed.id].labels.except, action);
      });
      if (first != group.end()) labelled_[action].add(one(key.second, first->place));
    }
  }
}

void FormulaIndex::find_unguarded(FormulaId id, std::optional<VariableId> binder,
                                  absl::flat_hash_map<FormulaId, bool>& is_open) {
  guard_stack();
  budget_.tick();
  const Formula node = store_.formulas[id];
  if (node.is_modality() || unguarded_) return;
  if (node.kind == FormulaKind::variable) binder = node.variable();
  if (const auto [entry, is_new] = is_open.try_emplace(id, true); !is_new) {
    if (entry->second) unguarded_ = binder;
    return;
  }
  if (node.kind == FormulaKind::variable && !store_.formulas.equation(id).body) unguarded_ = binder;
  for (const FormulaId child : store_.formulas.children(id)) find_unguarded(child, binder, is_open);
  is_open[id] = false;
}

void FormulaIndex::apply(const Step& step, const BodyShape& body) {
  const Modalities refined = labelled(step.action);
  labelled_.erase(step.action);
  unsynchronised_.erase(step.action);
  for (const ActionId action : body.actions) {
    budget_.tick();
    if (refined.any()) labelled_[action].add(refined);
    update_synchronisation(action);
  }
}

void FormulaIndex::update_synchronisation(ActionId action) {
  if (labelled_.contains(action) && !process_.synchronisation_with(action)) {
    unsynchronised_.insert(action);
  } else {
    unsynchronised_.erase(action);
  }
}

Modalities FormulaIndex::labelled(ActionId action) const {
  const auto found = labelled_.find(action);
  return found == labelled_.end() ? Modalities{} : found->second;
}

std::optional<ActionId> FormulaIndex::unsynchronised() const {
  if (unsynchronised_.empty()) return std::nullopt;
  return *unsynchronised_.begin();
}

}  // namespace ssar
