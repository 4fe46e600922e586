#include "carry/replacement/likeness.h"

#include <algorithm>

#include "carry/replacement/tau_blindness.h"

namespace ssar {

const char* name_of(Likeness likeness) {
  switch (likeness) {
    case Likeness::bisimilar: return "bisimilar";
    case Likeness::branching_bisimilar: return "branching_bisimilar";
    case Likeness::no_new_divergence: return "no_new_divergence";
    case Likeness::no_lost_divergence: return "no_lost_divergence";
    case Likeness::no_new_trace: return "no_new_trace";
    case Likeness::no_lost_trace: return "no_lost_trace";
    case Likeness::no_new_failure: return "no_new_failure";
    case Likeness::no_lost_failure: break;
  }
  return "no_lost_failure";
}

Prerequisites prerequisites_of(Store& store, const Claim& claim, FormulaId formula, bool on_other, Verdict verdict,
                               Budget& budget) {
  using enum Likeness;
  const bool holds = verdict == Verdict::holds;
  // Less behaviour keeps `holds` of an implementation, and `fails` of a specification.
  const bool may_shrink = claim.kind == ClaimKind::deadlock_free ? holds : holds == on_other;
  switch (claim.kind) {
    case ClaimKind::satisfies:
      if (std::ranges::count(claim.fairness, Fairness::Kind::progress, &Fairness::kind) > 0) return {};
      return prerequisites_of_formula(store, formula, verdict, budget);
    case ClaimKind::deadlock_free:
    case ClaimKind::failures_refinement:
      // A divergence that is lost can leave a stable state, which refuses.
      return {Likenesses{branching_bisimilar, may_shrink ? no_lost_divergence : no_new_divergence},
              Likenesses{may_shrink ? no_new_failure : no_lost_failure}};
    case ClaimKind::divergence_free:
      return {Likenesses{branching_bisimilar, holds ? no_new_divergence : no_lost_divergence}};
    case ClaimKind::branching_bisimilar:
    case ClaimKind::weakly_bisimilar: return {Likenesses{branching_bisimilar}};
    case ClaimKind::trace_refinement:
      return {Likenesses{branching_bisimilar}, Likenesses{may_shrink ? no_new_trace : no_lost_trace}};
    case ClaimKind::failures_divergence_refinement:
      return {Likenesses{branching_bisimilar, no_new_divergence, no_lost_divergence}};
    default: return {};
  }
}

}  // namespace ssar
