#pragma once

#include "kernel/balance.h"
#include "kernel/rules.h"
#include "space/state_space.h"

namespace ssar {

// The states and moves of `make_term_space` in the same order, as certificates name them. Only the brackets in its
// terms differ.
inline std::unique_ptr<StateSpace> make_balanced_space(Store& store, ProcId process, Budget& budget) {
  return make_term_space(store, balanced(store, Rules(store, budget).normal(process), budget), budget);
}

}  // namespace ssar
