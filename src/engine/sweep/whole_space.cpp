#include "engine/sweep/whole_space.h"

#include <algorithm>

#include "engine/sweep/iteration.h"
#include "engine/sweep/safety.h"
#include "kernel/alphabet.h"
#include "kernel/on_demand.h"
#include "kernel/spawning.h"

namespace ssar::sweep {
namespace {

bool is_shown(Store& store, ProcId process, FormulaId formula, Budget& budget, std::size_t shared_from) {
  // Without an action this costs nothing, and most formulas that do not suit are told by their size or shape.
  std::optional<BitFormula> bits = BitFormula::make(store, formula, {});
  if (!bits || !bits->speaks_of_all_states() || !(is_safety(*bits) || suits_iteration(*bits))) return false;
  const std::span<const ActionId> actions = store.actions.members(alphabet(store, process));
  bits = BitFormula::make(store, formula, {actions.begin(), actions.end()});
  if (!bits || !bits->speaks_of_all_states()) return false;
  const auto space = network::compile_space(store, process, budget);
  if (!space) return false;
  // Each state of a process that spawns costs more than the last, so a search must not go farther than the game would.
  const auto is_open = [](const network::PackedLeaf& leaf) { return leaf.component->is_open; };
  const auto has_open = [&](const network::PackedGroup& group) { return std::ranges::any_of(group.leaves, is_open); };
  if (std::ranges::any_of(space->network().groups, has_open) && spawns(store.processes, process)) return false;
  return is_safety(*bits) ? holds_as_safety(*bits, *space, budget, shared_from)
                          : holds_by_iteration(store.formulas, *bits, *space, budget, shared_from);
}

}  // namespace

bool holds_on_whole_space(Store& store, ProcId process, FormulaId formula, Budget& budget, std::size_t shared_from) {
  // Which bad value is met first is the game's to say.
  if (find_on_demand(store.processes, process)) return false;
  Budget own = budget;
  try {
    if (!is_shown(store, process, formula, own, shared_from)) return false;
  } catch (const LimitReached& limit) {
    if (limit.limit() == Limit::time || limit.limit() == Limit::cancelled) {
      budget.add_states(own.states() - budget.states());
      throw;
    }
    return_free_memory();
    return false;
  }
  budget.add_states(own.states() - budget.states());
  return true;
}

}  // namespace ssar::sweep
