#pragma once

#include "engine/engine.h"

namespace ssar {

// Goals of branching time.
extern const Engine kLocalEngine;
extern const Engine kCompositionalEngine;
extern const Engine kProofEngine;
// Those, and `divergence free`.
extern const Engine kSymbolicEngine;
extern const Engine kLtsminEngine;
// `|=` with path formulas or fairness.
extern const Engine kLinearEngine;
// `divergence free`, the equivalences and the preorders.
extern const Engine kRelationEngine;
extern const Engine kSequentEngine;

}  // namespace ssar
