#pragma once

#include "network/component.h"
#include "support/random.h"
#include "support/random_terms.h"

namespace ssar::symbolic {

// Two to four components under random static operators.
ProcId random_network(Store& store, RandomTerms& random);
// Half of them have the loops that saturation takes in one round, with guards.
FormulaId random_question(Store& store, RandomTerms& random, ProcId process);
// In turn: the usual tables, a child for each inner parallel, and tables that are all listed on demand.
network::Effort effort_for(unsigned seed);

}  // namespace ssar::symbolic
