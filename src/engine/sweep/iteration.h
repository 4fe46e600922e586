#pragma once

#include "engine/sweep/bit_formula.h"
#include "space/sweep.h"

namespace ssar::sweep {

// Whether its modalities fit in a byte, and with its variables in a short word.
bool suits_iteration(const BitFormula& formula);

// Stores the moves, and iterates the fixed points over them in place, from the last state to the first. States are
// numbered breadth first, so most moves lead forward, and a few passes tend to do. False also if they do not.
bool holds_by_iteration(const Formulas& formulas, const BitFormula& formula, network::NetworkSpace& space,
                        Budget& budget, std::size_t shared_from);

}  // namespace ssar::sweep
