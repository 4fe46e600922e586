#pragma once

#include "engine/compose/equations.h"

namespace ssar::compose {

// An equivalent system in which a fairness formula has no alternation: nu X. mu Y. [a]X && [b]Y becomes
// nu X. (mu Y. [b]Y) && [a]X && [b]X, and so for its dual. This fits each strongly connected component in which one
// player has all choices, and wins only by staying on the lowest priority. It at most doubles the rows. Quotients of
// alternating rows remember where each priority lies among the inner moves, and grow exponentially.
Equations remove_alternation(Equations equations, Budget& budget);

}  // namespace ssar::compose
