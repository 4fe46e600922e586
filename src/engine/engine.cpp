#include "engine/engine.h"

#include <array>

#include "engine/choice/choice.h"
#include "engine/linear/assumptions.h"
#include "engine/registry.h"
#include "kernel/claim_data.h"

namespace ssar {

// `progress` puts the whole formula on weak moves. The other assumptions bear on path quantifiers only.
bool Goal::is_branching_time() const {
  return (claim.kind == ClaimKind::satisfies || claim.kind == ClaimKind::deadlock_free) &&
         !has_path_formula(store().formulas, formula) && !linear::assumes(claim.fairness, Fairness::Kind::progress);
}

bool Goal::is_spelt_out() const { return !find_on_demand(store(), claim) && !find_call_test(store(), claim); }

std::span<const Engine* const> engines() {
  static constexpr std::array kAll{&kLocalEngine,    &kCompositionalEngine, &kProofEngine,    &kLinearEngine,
                                   &kRelationEngine, &kSequentEngine,       &kSymbolicEngine, &kLtsminEngine};
  return kAll;
}

Decision decide(const Goal& goal) {
  const Engine* chosen = nullptr;
  for (const Engine* engine : engines()) {
    if ((chosen == nullptr || engine->name == goal.options.engine) && engine->takes(goal)) chosen = engine;
  }
  if (chosen == nullptr) return undecided("no engine takes this kind of claim");
  const double began = goal.budget.seconds();
  Decision decision = goal.options.engine == kAutomatic ? decide_by_race(goal, *chosen) : chosen->decide(goal);
  if (decision.engine.empty()) decision.engine = chosen->name;
  if (goal.options.mode == Mode::confirm && decision.verdict != Verdict::unknown) {
    compare_engines(goal, decision, goal.budget.seconds() - began);
  }
  return decision;
}

}  // namespace ssar
