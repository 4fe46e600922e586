#pragma once

#include <absl/container/flat_hash_map.h>

#include <optional>
#include <span>
#include <vector>

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar::verify {

// What each refined action has become after a chain of steps.
using Bodies = absl::flat_hash_map<ActionId, ProcId>;

// None of the steps is a replacement.
Bodies compose_steps(Store& store, std::span<const Step> steps, Budget& budget);

// `red` and `Red`: Figures 3 and 4 of Majster-Cederbaum, Salger and Sorea, "A Priori Verification of Reactive Systems".
ProcId reduce(Store& store, ProcId process, const Bodies& bodies, Budget& budget);
FormulaId reduce(Store& store, FormulaId formula, const Bodies& bodies, Budget& budget);

// Whether a replacement looks for components under this operator.
bool holds_components(Proc node);

// The process with a new component in the place of each old one, which are added to `replaced`.
ProcId replace(Store& store, ProcId process, const Step& step, std::vector<ProcId>& replaced, Budget& budget);

// The claim whose level 0 is this level of the given one. Its `other` is that of this level too.
Claim claim_from(Store& store, const Claim& claim, std::size_t level, Budget& budget);

// Whether some parallel operator has the action in both operands, and not in its set.
bool is_autoconcurrent(const Store& store, ProcId process, ActionId action, Budget& budget);

// For `P[S] |= φ`: the claim with S applied by this `red`, and not by the front end's. Nothing if it has no such steps.
std::optional<Claim> with_own_steps_applied(Store& store, const Claim& claim, Budget& budget);

// Where the actions of a body stand in its runs. Each list has an action once, in the order of the text.
struct Runs {
  std::vector<ActionId> actions;
  std::vector<ActionId> first;
  std::vector<ActionId> later;  // past the first place
  bool distinct = true;         // no action stands at two leaves
  bool loops = false;
  bool chooses_loop = false;  // a branch of a choice starts with a loop

  bool restarts() const;
  // Two places of a loop, or one of them and the way in, have an action in common.
  bool can_change_partners() const { return loops && (chooses_loop || restarts()); }
};

Runs runs_of(const Processes& processes, ProcId body, Budget& budget);

}  // namespace ssar::verify
