#pragma once

#include <string>

#include "engine/compose/equations.h"
#include "kernel/store.h"

namespace ssar::compose {

// For a closed formula without path quantifiers. The events are actions.
Equations to_equations(const Store& store, FormulaId formula, Budget& budget);

// For equations without claims, whose events are the actions of `alphabet` and kEnd. Only rows that a cycle needs
// become variables.
FormulaId to_formula(Store& store, const Equations& equations, SetId alphabet, Budget& budget);

// The same as text that parses back: one line if that is short, and else one equation on each line.
std::string print_equations(Store& store, const Equations& equations, SetId alphabet, Budget& budget);

}  // namespace ssar::compose
