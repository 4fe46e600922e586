#include "engine/engine.h"
#include "engine/linear/assumptions.h"

namespace ssar {

Decision decide(const Goal& goal) {
  const ClaimKind kind = goal.claim.kind;
  if (kind == ClaimKind::sequent) return decide_sequent(goal);
  if (kind != ClaimKind::satisfies && kind != ClaimKind::deadlock_free) return decide_relation(goal);
  if (has_path_formula(goal.store().formulas, goal.formula)) return decide_linear(goal);
  // `progress` puts the whole formula on weak moves. The other assumptions bear on path quantifiers only.
  if (linear::assumes(goal.claim.fairness, Fairness::Kind::progress)) return decide_linear(goal);
  switch (goal.options.engine) {
    case Engine::compositional: return decide_compositionally(goal);
    case Engine::proof: return decide_by_proof(goal);
    default: return decide_locally(goal);
  }
}

}  // namespace ssar
