#pragma once

#include "engine/symbolic/question.h"

namespace ssar::symbolic {

// Evidence for a verdict that was reached without the product of the components: inductive invariants if the verdict
// rests on greatest fixed points alone, the run to a deadlock, or the local engine's evidence if that needs few states.
// Else it says why there is none. Without `answered` it works out the diagrams itself, with a bounded effort.
Certificate certify_without_states(const Goal& goal, const Decision& decision, const Answered* answered = nullptr);

}  // namespace ssar::symbolic
