#pragma once

#include <string>

#include "elaborate/load.h"

namespace ssar {

// A claim without steps as a specification that runs: an abstract process, the steps that give the original back, and
// the claim on that. `options` are those that the specification was loaded with. Throws InputError for a claim that
// has steps, or is neither `|=` nor `deadlock free`.
std::string print_abstraction(Specification& specification, const Claim& claim, const LoadOptions& options,
                              Budget& budget);

}  // namespace ssar
