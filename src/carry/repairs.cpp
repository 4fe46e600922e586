#include "carry/repairs.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "base/stack.h"
#include "carry/analysis.h"
#include "carry/process_index.h"
#include "kernel/refine/body.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/substitution.h"

namespace ssar {
namespace {

// Two repairs rewrite a body as a tree.
constexpr std::size_t kMostLeavesToRewrite = 1000;

// (u; v) + (u; w) becomes u; (v + w).
ProcId factor(Processes& processes, ProcId body) {
  guard_stack();
  if (processes[body].kind == ProcKind::action) return body;
  if (processes[body].kind == ProcKind::sequence) {
    std::vector<ProcId> operands = operands_in_sequence(processes, body);
    for (ProcId& operand : operands) operand = factor(processes, operand);
    return join_in_sequence(processes, operands);
  }
  struct Group {
    ProcId head;
    std::vector<ProcId> tails;  // none for a branch that is only its head
  };
  std::vector<Group> groups;
  for (std::vector<ProcId> pending{body}; !pending.empty();) {
    const ProcId branch = pending.back();
    pending.pop_back();
    if (processes[branch].kind == ProcKind::choice) {
      pending.insert(pending.end(), processes.branches(branch).rbegin(), processes.branches(branch).rend());
      continue;
    }
    const std::vector<ProcId> operands = operands_in_sequence(processes, branch);
    auto group = std::ranges::find_if(groups, [&](const Group& one) {
      return one.head == operands[0] && one.tails.empty() == (operands.size() == 1);
    });
    if (group == groups.end()) group = groups.insert(group, {operands[0], {}});
    if (operands.size() > 1) group->tails.push_back(join_in_sequence(processes, std::span(operands).subspan(1)));
  }
  std::vector<ProcId> branches;
  for (const Group& group : groups) {
    const ProcId head = factor(processes, group.head);
    branches.push_back(
        group.tails.empty() ? head : processes.sequence(head, factor(processes, processes.choice(group.tails))));
  }
  return processes.choice(std::move(branches));
}

class Repairer {
 public:
  Repairer(Store& store, const Claim& claim, Budget& budget)
      : store_(store),
        claim_(claim),
        budget_(budget),
        original_(steps_up_to(claim, claim.steps.size())),
        steps_(original_) {
    const ProcessIndex process(store, unrefined_process(claim), {}, budget);
    for (const ActionId action : process.actions()) taken_.insert(action);
    for (std::size_t number = 0; number < steps_.size(); ++number) {
      taken_.insert(steps_[number].action);
      for (const ActionId action : actions_of(steps_[number])) {
        if (taken_.insert(action).second) introduced_by_.emplace(action, number);
      }
    }
  }

  std::vector<Repair> repair_all(std::span<const Trap> traps) {
    std::vector<Repair> repairs;
    repairs.reserve(traps.size());
    for (const Trap& trap : traps) repairs.push_back(repair(trap));
    // The conditions on the process are all listed for steps that no formula shares.
    const Claim process_alone{.kind = ClaimKind::divergence_free,
                              .process_span = claim_.process_span,
                              .base = unrefined_process(claim_),
                              .own_steps = steps_};
    const Analysis conditions = analyse(store_, process_alone, budget_);
    // A formula that speaks of the refined process would have to be written again for the new actions.
    Analysis carrying;
    if (claim_.own_steps.empty()) {
      Claim repaired = claim_;
      repaired.steps = steps_;
      carrying = analyse(store_, repaired, budget_);
    }
    for (std::size_t at = 0; at < traps.size(); ++at) {
      const std::size_t number = traps[at].step;
      Repair& repair = repairs[at];
      if (repair.kind == Repair::Kind::rename && renames_both(traps[at])) {
        repair.steps.push_back(steps_[traps[at].other_step]);
      }
      repair.steps.push_back(steps_[number]);
      for (const Condition& condition : conditions.own_steps[number].conditions) {
        const bool is_meant = std::ranges::count(repair.conditions, std::string_view(condition.name)) > 0;
        if (is_meant && !repair.remaining) repair.remaining = condition.witness;
      }
      repair.carries_holds = !carrying.steps.empty() && carrying.steps[number].carries_holds;
      repair.carries_fails = !carrying.steps.empty() && carrying.steps[number].carries_fails;
    }
    return repairs;
  }

 private:
  Repair repair(const Trap& trap) {
    Step& step = steps_[trap.step];
    if (trap.kind == Trap::Kind::ambiguous_body) {
      mark(step);
      return {.kind = Repair::Kind::mark, .conditions = {"unambiguous"}};
    }
    if (trap.is_shared_on_purpose) {
      begin_apart(step);
      return {.kind = Repair::Kind::announce};
    }
    if (trap.kind == Trap::Kind::common_prefix) {
      Repair result{.kind = Repair::Kind::factor, .conditions = {"distinct_or_unsynchronised"}};
      if (!count_leaves(store_.processes, step.body, kMostLeavesToRewrite, budget_)) return result;
      step.body = factor(store_.processes, step.body);
      if (!shape_of(store_.processes, step.body, budget_).repeated) return result;
      LeafCounts seen;
      step.body = number_repeats(step.body, seen);
      result.kind = Repair::Kind::number;
      return result;
    }
    rename_shared(trap);
    return {.kind = Repair::Kind::rename, .conditions = {"fresh", "uncaptured"}};
  }

  // Instances of one action are told apart alike, by their arguments.
  bool renames_both(const Trap& trap) const {
    return store_.actions[steps_[trap.step].action].name == store_.actions[steps_[trap.other_step].action].name;
  }

  void rename_shared(const Trap& trap) {
    std::vector<ActionId> shared = actions_of(original_[trap.step]);
    std::erase_if(shared, [&](ActionId action) {
      const auto found = introduced_by_.find(action);
      return found == introduced_by_.end() || found->second == trap.step;
    });
    if (renames_both(trap)) rename(steps_[trap.other_step], shared, true);
    rename(steps_[trap.step], shared, renames_both(trap));
  }

  void rename(Step& step, const std::vector<ActionId>& shared, bool by_arguments) {
    const Action& owner = store_.actions[step.action];
    const absl::flat_hash_set<ActionId> is_shared(shared.begin(), shared.end());
    Substitution renaming;
    for (const ActionId action : actions_of(step)) {
      if (!is_shared.contains(action)) continue;
      const Action& old = store_.actions[action];
      std::vector<std::string> arguments = old.arguments;
      for (const std::string& argument : owner.arguments) {
        if (by_arguments && std::ranges::count(old.arguments, argument) == 0) arguments.push_back(argument);
      }
      renaming.assign(action, new_leaf(by_arguments ? old.name : owner.name + "_" + old.name, arguments));
    }
    step.body = substitute(store_, step.body, renaming, budget_);
  }

  ProcId number_repeats(ProcId body, LeafCounts& seen) {
    guard_stack();
    const Proc node = store_.processes[body];
    if (node.kind == ProcKind::action) {
      const Action& action = store_.actions[node.action()];
      return ++seen[node.action()] == 1 ? body : new_leaf(action.name, action.arguments);
    }
    std::vector<ProcId> children = store_.processes.children(body);
    for (ProcId& child : children) child = number_repeats(child, seen);
    return store_.processes.with_children(body, std::move(children));
  }

  // A new last action makes no run a prefix of another, and a new first action occurs nowhere later.
  void mark(Step& step) {
    Processes& processes = store_.processes;
    const Action& owner = store_.actions[step.action];
    const bool restarts = shape_of(processes, step.body, budget_).restart.has_value();
    if (find_early_end(processes, step.body, budget_)) {
      step.body = processes.sequence(step.body, new_leaf(owner.name + "_end", owner.arguments));
    }
    if (restarts) begin_apart(step);
  }

  void begin_apart(Step& step) {
    const Action& owner = store_.actions[step.action];
    step.body = store_.processes.sequence(new_leaf(owner.name + "_begin", owner.arguments), step.body);
  }

  // With a number behind the name if the claim has that action already.
  ProcId new_leaf(const std::string& name, const std::vector<std::string>& arguments) {
    const ActionId wanted = store_.actions.make(name, arguments);
    ActionId action = wanted;
    while (!taken_.insert(action).second) {
      action = store_.actions.make(fmt::format("{}_{}", name, ++renumbered_[wanted] + 1), arguments);
    }
    return store_.processes.action(action);
  }

  std::vector<ActionId> actions_of(const Step& step) { return body_actions(store_.processes, step.body, budget_); }

  Store& store_;
  const Claim& claim_;
  Budget& budget_;
  std::vector<Step> original_;
  std::vector<Step> steps_;
  absl::flat_hash_set<ActionId> taken_;
  absl::flat_hash_map<ActionId, std::size_t> introduced_by_;
  absl::flat_hash_map<ActionId, std::size_t> renumbered_;
};

}  // namespace

std::vector<Repair> propose_repairs(Store& store, const Claim& claim, std::span<const Trap> traps, Budget& budget) {
  if (traps.empty()) return {};
  return Repairer(store, claim, budget).repair_all(traps);
}

}  // namespace ssar
