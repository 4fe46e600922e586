#pragma once

#include "engine/engine.h"

namespace ssar {

// `P invariant φ`, by a breadth-first search for a state in which φ fails. It keeps no transition.
Decision search_against_invariant(const Goal& goal, FormulaId invariant);

// Which calls of a state meet or miss the `at`s that make an invariant fail there.
Note describe_breach(const Goal& goal, ProcId state, std::span<const FormulaId> culprits);

}  // namespace ssar
