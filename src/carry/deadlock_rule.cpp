#include "carry/judging.h"
#include "carry/registry.h"

namespace ssar {
namespace {

// The deadlock rule of docs/theory.md: both verdicts carry through a step whose body is private.
StepAnalysis by_privacy(const Step& /*step*/, const BodyShape& body, const StepConditions& conditions) {
  StepAnalysis result{.rule = "deadlock rule"};
  result.conditions = {blocking(conditions.fresh(), true, true), blocking(conditions.outside_sets(), true, true),
                       blocking(conditions.distinct_or_unsynchronised(), true, true)};
  if (body.loops) result.conditions.push_back(blocking(conditions.keeps_partners(), true, true));
  carry_unless_blocked(result);
  return result;
}

void judge_deadlock(Store& store, const Claim& claim, Analysis& analysis, Budget& budget) {
  if (claim.kind != ClaimKind::deadlock_free || claim.steps.empty()) return;
  judge_legs(store, claim, analysis, budget, [&](const Claim& leg) {
    ProcessIndex process(store, leg.process, leg.process_span, budget);
    return judge_chain(store, process, leg.steps, budget, by_privacy);
  });
}

}  // namespace

const CarryRule kDeadlockRule{.judge = judge_deadlock};

}  // namespace ssar
