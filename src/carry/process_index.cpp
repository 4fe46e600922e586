#include "carry/process_index.h"

#include <algorithm>
#include <ranges>
#include <utility>

#include "kernel/refine/substitution.h"

namespace ssar {
namespace {

// Appending, the common case, costs only what is added.
template <typename List>
void merge_sorted(List& into, const List& more) {
  if (more.empty()) return;
  const auto untouched = std::ranges::lower_bound(into, more.front()) - into.begin();
  const auto added = into.insert(into.end(), more.begin(), more.end());
  std::inplace_merge(into.begin() + untouched, added, into.end());
  into.erase(std::unique(into.begin() + untouched, into.end()), into.end());
}

}  // namespace

ProcessIndex::ProcessIndex(Store& store, ProcId process, Span scope, Budget& budget)
    : store_(store), budget_(budget), graph_(store, process, scope, budget) {
  for (const ProcId term : graph_.terms()) {
    const Proc node = store.processes[term];
    if (node.kind == ProcKind::action) uses_[node.action()].leaves.push_back(term);
  }
  add_sets(ProcKind::parallel);
  synchronisation_count_ = sets_.size();
  add_sets(ProcKind::hide);
  for (const auto& [action, ignored] : uses_) update_unevenness(action);
}

void ProcessIndex::add_sets(ProcKind kind) {
  for (const ProcId term : graph_.terms()) {
    const Proc node = store_.processes[term];
    const auto position = static_cast<std::uint32_t>(sets_.size());
    if (node.kind != kind || !set_positions_.try_emplace({kind, node.set()}, position).second) continue;
    sets_.push_back(term);
    for (const ActionId member : store_.actions.members(node.set())) {
      budget_.tick();
      uses_[member].sets.push_back(position);
    }
  }
}

void ProcessIndex::apply(const Step& step, const BodyShape& body) {
  const Uses refined = uses(step.action);
  uses_.erase(step.action);
  uneven_.erase(step.action);
  for (const ActionId action : body.actions) {
    budget_.tick();
    Uses& heir = uses_[action];
    if (heir.leaves.empty()) heir.introduced_by = &step;
    merge_sorted(heir.leaves, refined.leaves);
    merge_sorted(heir.sets, refined.sets);
    update_unevenness(action);
  }
}

const ProcessIndex::Uses& ProcessIndex::uses(ActionId action) const {
  const auto found = uses_.find(action);
  return found == uses_.end() ? unused_ : found->second;
}

std::size_t ProcessIndex::count_synchronisations(ActionId action) const {
  const Positions& sets = uses(action).sets;
  return static_cast<std::size_t>(std::ranges::lower_bound(sets, synchronisation_count_) - sets.begin());
}

void ProcessIndex::update_unevenness(ActionId action) {
  const std::size_t count = count_synchronisations(action);
  if (count == 0 || count == synchronisation_count_) {
    uneven_.erase(action);
  } else {
    uneven_.insert(action);
  }
}

Span ProcessIndex::leaf_place(ActionId action) const {
  const Uses& found = uses(action);
  if (found.introduced_by != nullptr) return place_in_body(store_, *found.introduced_by, action);
  return graph_.place(store_.processes.action(action));
}

std::vector<ActionId> ProcessIndex::actions() const {
  std::vector<ActionId> present;
  for (const auto& [action, found] : uses_) {
    if (!found.leaves.empty() || !found.sets.empty()) present.push_back(action);
  }
  std::ranges::sort(present);
  return present;
}

std::vector<ProcId> ProcessIndex::sets_with(ActionId action) const {
  std::vector<ProcId> operations;
  for (const std::uint32_t position : uses(action).sets) operations.push_back(sets_[position]);
  return operations;
}

bool ProcessIndex::has(ProcId operation, ActionId action) const {
  const Proc node = store_.processes[operation];
  return has_refinable_set(node) &&
         std::ranges::binary_search(uses(action).sets, set_positions_.at({node.kind, node.set()}));
}

std::optional<ProcId> ProcessIndex::synchronisation_with(ActionId action) const {
  if (count_synchronisations(action) == 0) return std::nullopt;
  return sets_[uses(action).sets.front()];
}

std::optional<ProcId> ProcessIndex::hiding_with(ActionId action) const {
  const Positions& sets = uses(action).sets;
  const std::size_t first = count_synchronisations(action);
  if (first == sets.size()) return std::nullopt;
  return sets_[sets[first]];
}

std::optional<ProcId> ProcessIndex::set_with_but_without(ActionId member, ActionId stranger) const {
  const Positions& excluded = uses(stranger).sets;
  for (const std::uint32_t position : uses(member).sets) {
    if (!std::ranges::binary_search(excluded, position)) return sets_[position];
  }
  return std::nullopt;
}

std::optional<ProcId> ProcessIndex::autoconcurrency(ActionId action) const {
  return graph_.find_fork(uses(action).leaves, [&](ProcId parallel) { return !has(parallel, action); });
}

std::optional<ProcessIndex::UnevenSets> ProcessIndex::uneven_sets() const {
  if (uneven_.empty()) return std::nullopt;
  const ActionId action = *uneven_.begin();
  const Positions& sets = uses(action).sets;
  // The first gap in a sorted list of distinct positions is where an entry outgrows its index.
  const auto gap = std::ranges::partition_point(
      sets, [&](const std::uint32_t& position) { return std::cmp_equal(position, &position - sets.data()); });
  return UnevenSets{action, sets_[sets.front()], sets_[static_cast<std::size_t>(gap - sets.begin())]};
}

}  // namespace ssar
