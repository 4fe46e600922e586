#pragma once

#include <vector>

#include "engine/engine.h"
#include "evidence/strategy.h"
#include "space/state_space.h"

namespace ssar {

// For evidence that is no single run: adds the start of the strategy as a small tree, in the user's own text.
void describe_strategy(const Goal& goal, Decision& decision);

}  // namespace ssar
