#pragma once

#include "evidence/result.h"
#include "kernel/specification.h"

namespace ssar {

// For a claim without steps that was decided on an abstraction, by a run: gives each move of the story, as its origin,
// the name of the action that `ssar abstract` would put in its place.
void add_abstract_run(Specification& specification, ClaimResult& result, Budget& budget);

}  // namespace ssar
