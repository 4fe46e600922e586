#include "evidence/result.h"

#include <algorithm>

namespace ssar {

bool ClaimResult::would_carry() const {
  const auto carries = [&](const StepAnalysis& step) { return step.carries(claim->expected); };
  return reason.empty() && std::ranges::all_of(analysis.steps, carries) &&
         std::ranges::all_of(analysis.own_steps, carries);
}

}  // namespace ssar
