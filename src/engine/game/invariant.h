#pragma once

#include "engine/engine.h"

namespace ssar {

// `P invariant φ`, by a breadth-first search for a state in which φ fails. It keeps no transition.
Decision search_against_invariant(const Goal& goal, FormulaId invariant);

}  // namespace ssar
