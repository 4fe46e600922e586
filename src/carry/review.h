#pragma once

#include <vector>

#include "carry/effects.h"
#include "carry/repairs.h"

namespace ssar {

struct Review {
  std::vector<StepEffects> effects;  // for each step: the process's own, then the shared ones
  std::vector<Trap> traps;           // at most one for each step
  std::vector<Repair> repairs;       // one for each trap
};

// Explores no state.
Review review_steps(Store& store, const Claim& claim, Budget& budget);

}  // namespace ssar
