#pragma once

#include "base/limits.h"
#include "kernel/store.h"
#include "space/sweep.h"

namespace ssar::sweep {

// A fast way to `holds`, with the budget's threads, for a small formula that can hold only by a look at every state. A
// game would build a position for each subformula there. It then charges the states, which are those of the game. False
// says nothing and charges nothing: the game has to decide, and gives the evidence for a failure.
bool holds_on_whole_space(Store& store, ProcId process, FormulaId formula, Budget& budget,
                          std::size_t shared_from = network::kWorthSharing);

}  // namespace ssar::sweep
