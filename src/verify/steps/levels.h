#pragma once

#include <absl/container/flat_hash_map.h>

#include <span>
#include <vector>

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar::verify {

// What each refined action has become after a chain of steps.
using Bodies = absl::flat_hash_map<ActionId, ProcId>;

Bodies compose_steps(Store& store, std::span<const Step> steps, Budget& budget);

// `red` and `Red`: Figures 3 and 4 of Majster-Cederbaum, Salger and Sorea, "A Priori Verification of Reactive Systems".
ProcId reduce(Store& store, ProcId process, const Bodies& bodies, Budget& budget);
FormulaId reduce(Store& store, FormulaId formula, const Bodies& bodies, Budget& budget);

// Where the actions of a body stand in its runs. Each list has an action once, in the order of the text.
struct Runs {
  std::vector<ActionId> actions;
  std::vector<ActionId> first;
  std::vector<ActionId> later;  // past the first place
  bool distinct = true;         // no action stands at two leaves
};

Runs runs_of(const Processes& processes, ProcId body, Budget& budget);

}  // namespace ssar::verify
