#include "carry/review.h"

#include "kernel/refine/chain.h"

namespace ssar {

Review review_steps(Store& store, const Claim& claim, Budget& budget) {
  const std::vector<Step> steps = steps_up_to(claim, claim.steps.size());
  ProcessIndex process(store, unrefined_process(claim), claim.process_span, budget);
  EffectFinder effects(store, process, budget);
  TrapFinder traps(store, process, budget);
  Review review;
  review.effects.reserve(steps.size());
  for (std::size_t number = 0; number < steps.size(); ++number) {
    const Step& step = steps[number];
    const BodyShape body = shape_of(store.processes, step.body, budget);
    const bool refines_formula = claim.kind == ClaimKind::satisfies && number >= claim.own_steps.size();
    review.effects.push_back(effects.take(step, body));
    if (auto trap = traps.take(step, body, number, refines_formula)) review.traps.push_back(std::move(*trap));
    process.apply(step, body);
  }
  review.repairs = propose_repairs(store, claim, review.traps, budget);
  return review;
}

}  // namespace ssar
