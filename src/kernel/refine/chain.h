#pragma once

#include <vector>

#include "kernel/claim.h"

namespace ssar {

// A claim's process before any of its steps, shared or not.
inline ProcId unrefined_process(const Claim& claim) { return claim.own_steps.empty() ? claim.process : claim.base; }

// The steps that lead from there to a level: the process's own, then the shared ones.
inline std::vector<Step> steps_up_to(const Claim& claim, std::size_t level) {
  std::vector<Step> steps = claim.own_steps;
  steps.insert(steps.end(), claim.steps.begin(), claim.steps.begin() + static_cast<std::ptrdiff_t>(level));
  return steps;
}

}  // namespace ssar
