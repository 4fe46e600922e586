#pragma once

#include "carry/replacement/likeness.h"

namespace ssar {

// The test of docs/replacement.md for formulas that ignore `tau`. It reads the graph of the formula, so it does not
// matter how a loop was written.
Prerequisites prerequisites_of_formula(Store& store, FormulaId formula, Verdict verdict, Budget& budget);

}  // namespace ssar
