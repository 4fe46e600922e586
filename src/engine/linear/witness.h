#pragma once

#include "engine/engine.h"
#include "engine/linear/checker.h"

namespace ssar {

// Rechecks the run, and gives the decision its trace, and the notes on how to read that and what to assume.
void report_witness(const Goal& goal, linear::Checker& checker, const linear::Witness& witness, Decision& decision);

}  // namespace ssar
