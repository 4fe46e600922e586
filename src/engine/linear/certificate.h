#pragma once

#include <string>

#include "engine/linear/checker.h"

namespace ssar::linear {

// The evidence that verify::check_linear reads, as JSON. The checker has decided the formula, and `plain` is its state
// space, which make_term_space made.
std::string write_certificate(const Store& store, StateSpace& plain, Checker& checker, FormulaId formula,
                              Budget& budget);

}  // namespace ssar::linear
