#include "explain/verdict_changes.h"

#include "engine/game/model_check.h"
#include "kernel/refine/reduce.h"
#include "replay/stepper.h"
#include "space/search.h"

namespace ssar {
namespace {

Verdict verdict_at(Store& store, const Claim& claim, std::size_t level, Budget& budget) {
  const auto steps = std::span(claim.steps).first(level);
  const ProcId process = refine_process(store, claim.process, steps, budget);
  if (claim.kind == ClaimKind::deadlock_free) return verdict_of(!find_deadlock(store, process, budget));
  const FormulaId formula = refine_formula(store, claim.formula, steps, budget);
  const auto space = make_state_space(store, process, budget);
  return verdict_of(model_check(store, *space, formula, budget)->holds());
}

// A step that carries the earlier verdict cannot be the one that changes it.
void narrow_by_rules(const Analysis& analysis, VerdictChange& change) {
  while (change.to - change.from > 1 && analysis.steps[change.from].carries(change.before)) ++change.from;
  while (change.to - change.from > 1 && analysis.steps[change.to - 1].carries(change.before)) --change.to;
}

}  // namespace

std::vector<VerdictChange> find_verdict_changes(Store& store, const ClaimResult& result, const Limits& limits) {
  std::vector<VerdictChange> changes;
  for (std::size_t at = 1; at < result.levels.size(); ++at) {
    const CheckedLevel& earlier = result.levels[at - 1];
    const CheckedLevel& later = result.levels[at];
    if (later.verdict == Verdict::unknown || later.verdict == earlier.verdict) continue;
    VerdictChange& change = changes.emplace_back(VerdictChange{earlier.level, later.level, earlier.verdict});
    const Claim& claim = *result.claim;
    const bool is_plain = claim.kind == ClaimKind::satisfies && claim.fairness.empty() &&
                          !has_path_formula(store.formulas, claim.formula);
    narrow_by_rules(result.analysis, change);
    if (!is_plain && claim.kind != ClaimKind::deadlock_free) continue;
    if_room_allows([&] {
      Budget budget(limits_for_explaining(limits));
      for (narrow_by_rules(result.analysis, change); change.to - change.from > 1;
           narrow_by_rules(result.analysis, change)) {
        const std::size_t middle = (change.from + change.to) / 2;
        (verdict_at(store, *result.claim, middle, budget) == change.before ? change.from : change.to) = middle;
      }
    });
  }
  return changes;
}

}  // namespace ssar
