#pragma once

#include <functional>

#include "engine/compose/answer.h"

namespace ssar::compose {

class TooManyCases : public LimitReached {
 public:
  TooManyCases()
      : LimitReached(Limit::size,
                     "a hole starts again, or after another, in too many situations: the requirement has a case for "
                     "each combination of them") {}
};

// Answers one claim whose formula has no claim in it.
using ClaimSolver = std::function<Answer(ProcId part, Equations formula)>;

// Andersen and Winskel's purifying lemma: pulls the claims out of each other and out of the fixed points. A modality
// may stand only below a claim. Exponential in the claims that are nested or on one cycle, up to TooManyCases.
Answer purify(const Equations& equations, const ClaimSolver& solve, Budget& budget);

}  // namespace ssar::compose
