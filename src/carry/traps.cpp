#include "carry/traps.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "carry/conditions.h"

namespace ssar {
namespace {

// An action with which two different branches of one choice can start.
std::optional<ActionId> find_guess(const Processes& processes, ProcId body, Budget& budget) {
  for (const ProcId term : subterms(processes, body)) {
    if (processes[term].kind != ProcKind::choice) continue;
    absl::flat_hash_map<ActionId, ProcId> started_by;
    for (const ProcId branch : processes.branches(term)) {
      absl::flat_hash_set<ProcId> seen;
      for (std::vector<ProcId> pending{branch}; !pending.empty();) {
        budget.tick();
        const ProcId id = pending.back();
        pending.pop_back();
        const Proc node = processes[id];
        if (!seen.insert(id).second) continue;
        if (node.kind == ProcKind::sequence) {
          pending.push_back(node.left);
        } else if (node.kind == ProcKind::call) {
          pending.push_back(processes.body(id));
        } else if (node.kind == ProcKind::choice) {
          pending.insert(pending.end(), processes.branches(id).begin(), processes.branches(id).end());
        } else if (started_by.try_emplace(node.action(), branch).first->second != branch) {
          return node.action();
        }
      }
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Trap> TrapFinder::take(const Step& step, const BodyShape& body, std::size_t number,
                                     bool refines_formula) {
  std::optional<Trap> trap;
  if (process_.performs(step.action)) {
    trap = between_bodies(step, body);
    if (!trap) trap = between_starts(step, body);
    if (!trap && refines_formula) trap = ambiguity(step, body);
    if (!trap) trap = between_branches(step, body);
    note_body(step, body, number);
  }
  if (trap) trap->step = number;
  newcomers_.erase(step.action);
  return trap;
}

void TrapFinder::note_body(const Step& step, const BodyShape& body, std::size_t number) {
  for (const ActionId action : body.actions) {
    if (process_.performs(action) || process_.synchronisation_with(action) || process_.hiding_with(action)) continue;
    newcomers_.try_emplace(action, number);
  }
  for (const ProcId set : process_.sets_with(step.action)) {
    if (store_.processes[set].kind != ProcKind::parallel) continue;
    for (const ActionId action : body.first) starts_.try_emplace({set, action}, number);
  }
}

std::optional<Trap> TrapFinder::between_starts(const Step& step, const BodyShape& body) const {
  for (const ProcId set : process_.sets_with(step.action)) {
    for (const ActionId action : body.first) {
      budget_.tick();
      const auto earlier = starts_.find({set, action});
      if (action == step.action || earlier == starts_.end() || !process_.has(set, action)) continue;
      return Trap{.kind = Trap::Kind::common_start,
                  .other_step = earlier->second,
                  .action = action,
                  .set_place = process_.graph().place(set),
                  .is_shared_on_purpose = !newcomers_.contains(action)};
    }
  }
  return std::nullopt;
}

std::optional<Trap> TrapFinder::between_bodies(const Step& step, const BodyShape& body) const {
  for (const ActionId action : body.actions) {
    const auto earlier = newcomers_.find(action);
    if (action == step.action || earlier == newcomers_.end()) continue;
    Trap trap{.other_step = earlier->second, .action = action};
    auto set = process_.set_with_but_without(action, step.action);
    trap.step_is_captured = set.has_value();
    if (!set) set = process_.set_with_but_without(step.action, action);
    if (!set) continue;
    trap.set_place = process_.graph().place(*set);
    return trap;
  }
  return std::nullopt;
}

std::optional<Trap> TrapFinder::between_branches(const Step& step, const BodyShape& body) const {
  const auto set = process_.synchronisation_with(step.action);
  if (!set || !body.repeated) return std::nullopt;
  const auto guess = find_guess(store_.processes, step.body, budget_);
  if (!guess) return std::nullopt;
  return Trap{.kind = Trap::Kind::common_prefix, .action = *guess, .set_place = process_.graph().place(*set)};
}

std::optional<Trap> TrapFinder::ambiguity(const Step& step, const BodyShape& body) const {
  Condition condition = StepConditions(store_, process_, step, body, budget_).unambiguous();
  if (condition.met()) return std::nullopt;
  return Trap{.kind = Trap::Kind::ambiguous_body, .ambiguity = std::move(condition.witness)};
}

}  // namespace ssar
