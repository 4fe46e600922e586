#pragma once

#include "carry/rule.h"

namespace ssar {

// docs/theory.md has the argument for each.
extern const CarryRule kReplacementRule;
extern const CarryRule kPerActionRule;
extern const CarryRule kDeadlockRule;
extern const CarryRule kRegionRule;
extern const CarryRule kTransactionRule;
extern const CarryRule kShorteningRule;

}  // namespace ssar
