#pragma once

#include <vector>

#include "engine/engine.h"
#include "evidence/strategy.h"
#include "space/state_space.h"

namespace ssar {

// Whether a formula that holds says that something is possible, so that there is a witness to show.
bool asks_for_a_move(const Formulas& formulas, FormulaId formula);

// For evidence that is no single run: the start of the strategy as a small tree, in the user's own text.
std::vector<Note> describe_strategy(const Goal& goal, StateSpace& space, const Strategy& strategy);

}  // namespace ssar
