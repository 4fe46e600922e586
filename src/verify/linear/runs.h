#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "base/limits.h"
#include "evidence/trace.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar::verify {

// A transition system, and the assumptions on its runs.
struct FairSystem {
  const Store& store;
  std::span<const Fairness> fairness;
  // Weak moves under `progress`. A state that has no other has the idle move.
  std::function<std::vector<Move>(StateId)> moves;
  // Whether a closed formula is known to have this value at a state.
  std::function<bool(StateId, FormulaId, bool)> shows;
  Budget& budget;

  bool matches(Labels labels, ActionId action) const {
    return action == ActionId::idle ? labels.open : store.actions.contains(labels, action);
  }
  // For a part of a path formula that speaks of the current state.
  bool shows_atom(StateId state, FormulaId atom, bool value) const {
    const Formula node = store.formulas[atom];
    return shows(state, node.kind == FormulaKind::state ? node.operand() : atom, value);
  }
};

// What a move means to some Streett pairs: a run that triggers one infinitely often must respond infinitely often.
struct Effect {
  std::vector<bool> triggers;
  std::vector<bool> responds;

  explicit Effect(std::size_t pairs) : triggers(pairs), responds(pairs) {}
  void add(const Effect& other);
  bool owes(std::size_t pair) const { return triggers[pair] && !responds[pair]; }
  bool operator<(const Effect& other) const {
    return triggers != other.triggers ? triggers < other.triggers : responds < other.responds;
  }
};

// For each assumption, whether it has a class of actions and the state has a move in it.
std::vector<bool> enabled_classes(const FairSystem& system, StateId state);

// With a pair for each assumption. `enabled` is that of the source. A formula whose value is not known counts for the
// run if `in_doubt_fair`, else against it.
Effect effect_of(const FairSystem& system, StateId source, const std::vector<bool>& enabled, const Move& move,
                 bool in_doubt_fair);

// Runs that may share their tails.
struct RunStep {
  StateId state{};
  std::optional<ActionId> action;  // absent where any fair way to go on would do
  std::uint32_t next = 0;
};

// Throws Rejected unless each step is a move, each cycle is fair, and the run from each of `starts` satisfies the
// operand of the `someruns`, or violates that of the `allruns`.
void check_runs(const FairSystem& system, FormulaId quantifier, std::span<const RunStep> steps,
                std::span<const std::uint32_t> starts);

}  // namespace ssar::verify
