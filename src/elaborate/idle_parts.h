#pragma once

#include "elaborate/program.h"

// Warnings of the parts of a claim that do nothing, which is seldom meant.
namespace ssar {

// The steps that replace nothing.
void warn_of_idle_steps(Loading& loading, const Claim& claim);

// The sets of operators of which the process has no action, even after its steps. One that is only partly present is
// usual, as a set often serves several processes.
void warn_of_idle_sets(Loading& loading, const Claim& claim);

}  // namespace ssar
