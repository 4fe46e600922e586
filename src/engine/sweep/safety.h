#pragma once

#include "engine/sweep/bit_formula.h"
#include "space/sweep.h"

namespace ssar::sweep {

// Whether all its fixed points are greatest ones, and the prover's choices depend only on what a state offers.
bool is_safety(const BitFormula& formula);

// Each state keeps one word: the boxes whose operands it must satisfy. They flow along the moves as the search finds
// those, and a state that gains one after its turn gets another. No move is stored.
bool holds_as_safety(const BitFormula& formula, network::NetworkSpace& space, Budget& budget, std::size_t shared_from);

}  // namespace ssar::sweep
