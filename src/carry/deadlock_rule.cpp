#include "carry/judging.h"
#include "carry/registry.h"

namespace ssar {
namespace {

// The deadlock rule of docs/theory.md: both verdicts carry through a step whose body is private.
StepAnalysis by_privacy(const Step& /*step*/, const BodyShape& /*body*/, const StepConditions& conditions) {
  StepAnalysis result{.rule = "deadlock rule"};
  result.conditions = {blocking(conditions.fresh(), true, true), blocking(conditions.outside_sets(), true, true),
                       blocking(conditions.distinct_or_unsynchronised(), true, true)};
  carry_unless_blocked(result);
  return result;
}

void judge_deadlock(Store& store, const Claim& claim, Analysis& analysis, Budget& budget) {
  if (claim.kind != ClaimKind::deadlock_free || claim.steps.empty()) return;
  ProcessIndex process(store, claim.process, claim.process_span, budget);
  analysis.steps = judge_chain(store, process, claim.steps, budget, by_privacy);
}

}  // namespace

const CarryRule kDeadlockRule{.judge = judge_deadlock};

}  // namespace ssar
