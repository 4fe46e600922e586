#pragma once

#include <optional>

#include "engine/engine.h"
#include "engine/linear/checker.h"

namespace ssar {

// For a claim that fails on a loop that starves an enabled action, or is silent: the fairness to assume. Where that is
// cheap, it tries the suggestion out, adds to it until the claim holds, and drops what is not needed.
std::optional<Note> suggest_fairness(const Goal& goal, linear::Checker& checker, const linear::Witness& witness);

}  // namespace ssar
