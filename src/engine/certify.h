#pragma once

#include "engine/engine.h"

namespace ssar {

// The evidence for the verdict of a `deadlock free` goal, or of a `|=` goal without path formulas. It solves the goal
// again on the plain transition rules, with a budget of its own. If that runs out, the verdict stands, and the result
// is a `missing_certificate`. Another verdict than the given one is an internal error.
Certificate certify_locally(const Goal& goal, Verdict verdict);

// The evidence for a goal that was decided with some stretches of its bodies cut, each given by its actions. `goal` is
// the one before the cuts. It is cut by the checker's own rule and decided again, with a budget of its own.
Certificate certify_shortened(const Goal& goal, const std::vector<std::vector<ActionId>>& cuts, Verdict verdict);

// Takes the place of evidence that could not be made, so that `check` and `verify` can say why.
Certificate missing_certificate(const std::string& reason);

}  // namespace ssar
