#pragma once

#include <optional>
#include <span>
#include <vector>

#include "carry/transaction/effort.h"
#include "kernel/store.h"

namespace ssar::transaction {

// A complete deterministic automaton that follows a run. It starts in state 0.
struct Monitor {
  std::vector<std::uint32_t> class_of;           // for each of Question::shown
  std::vector<std::vector<std::uint32_t>> next;  // by class, then by state
  // Without a target, the run has broken the claim, and the state is never left. With one, the run owes that target.
  std::vector<bool> marked;
  std::optional<std::uint32_t> target;
  std::vector<FormulaId> conjuncts;  // that it watches
};

// `<true* . A>true`, which the claim asks of some states.
struct Target {
  FormulaId formula = FormulaId::truth;
  std::vector<ActionId> actions;  // A, in order
  bool is_asked_everywhere = false;
};

// A claim in the form that the rule carries: no run reaches a marked state, no state is a deadlock, and each target
// stays within reach.
struct Question {
  std::vector<ActionId> shown;  // by the system, in order
  bool forbids_deadlock = false;
  std::vector<Monitor> monitors;
  std::vector<Target> targets;
  FormulaId formula = FormulaId::truth;
  bool is_negated = false;  // `formula` is the negation of the claim's

  bool needs_progress() const { return forbids_deadlock || !targets.empty(); }
};

// For a formula of boxes, conjunctions and greatest fixed points over `true`, `false` and targets, or for the negation
// of one. Throws Declined for any other.
Question question_of_formula(Store& store, FormulaId formula, std::vector<ActionId> shown, Effort& effort);
// For `specification [T= …`.
Question question_of_traces(Store& store, ProcId specification, std::vector<ActionId> shown, Effort& effort);

// Adds a monitor for each target that is not asked everywhere. A run owes the target from a state where it is asked
// until one of its actions occurs. Without such a monitor the target is owed everywhere.
void watch_targets(const Store& store, Question& question, Effort& effort);

bool is_asked_after(const Store& store, const Question& question, std::uint32_t target, std::span<const ActionId> run,
                    Effort& effort);

}  // namespace ssar::transaction
