#pragma once

#include "engine/engine.h"
#include "engine/equiv/observation.h"
#include "engine/equiv/refinement.h"

namespace ssar {

// docs/equivalences.md describes the formats.

// For a relation that holds. It decides the claim again on the plain transition rules, whose numbering of the states
// the checker shares, with a budget of its own.
Certificate certify_relation(const Goal& goal);

Certificate certify_distinction(const Actions& actions, const Distinction& distinction);

Certificate certify_violation(const Actions& actions, const Violation& violation);

}  // namespace ssar
