#include "carry/rule.h"

#include <array>

#include "base/statistics.h"
#include "carry/analysis.h"
#include "carry/registry.h"
#include "carry/with_data.h"
#include "kernel/claim_data.h"
#include "kernel/refine/chain.h"

namespace ssar {
namespace {

Decision decide_from(std::span<const CarryRule* const> rules, const Goal& goal) {
  if (rules.empty()) return decide(goal);
  const auto onward = [&](const Goal& smaller) { return decide_from(rules.subspan(1), smaller); };
  return rules.front()->decide == nullptr ? onward(goal) : rules.front()->decide(goal, onward);
}

std::size_t least_carrying_level(const std::vector<StepAnalysis>& steps, Verdict verdict) {
  std::size_t level = steps.size();
  while (level > 0 && steps[level - 1].carries(verdict)) --level;
  return level;
}

}  // namespace

std::span<const CarryRule* const> carry_rules() {
  static constexpr std::array kAll{&kReplacementRule, &kPerActionRule,   &kDeadlockRule,
                                   &kRegionRule,      &kTransactionRule, &kShorteningRule};
  return kAll;
}

Decision decide_by_rules(const Goal& goal) {
  if (is_plain_claim(goal.store(), goal.claim)) return decide_from(carry_rules(), goal);
  if (goal.options.mode != Mode::a_priori || goal.claim.own_steps.empty()) {
    if (has_substitution(goal.claim.steps) || find_call_test(goal.store(), goal.claim)) return decide(goal);
    // These run the components, and so take a process on demand.
    static constexpr std::array kOnTables{&kReplacementRule, &kRegionRule, &kTransactionRule};
    return decide_from(std::span(kOnTables).first(goal.claim.steps.empty() ? kOnTables.size() : 1), goal);
  }
  return undecided(
      "with `at` or with instances on demand, no rule decides this claim without the states that its steps add");
}

// A step that no rule speaks of carries nothing.
Analysis analyse(Store& store, const Claim& claim, Budget& budget) {
  const PhaseTimer timer("side conditions");
  timer.count("substitutions", claim.steps.size() + claim.own_steps.size());
  Analysis analysis;
  analysis.steps.resize(claim.steps.size());
  analysis.own_steps.resize(claim.own_steps.size());
  const bool is_plain = is_plain_claim(store, claim);
  if (!is_plain) judge_with_data(store, claim, analysis, budget);
  for (const CarryRule* rule : carry_rules()) {
    if (is_plain && rule->judge != nullptr) rule->judge(store, claim, analysis, budget);
  }
  analysis.holds_from = least_carrying_level(analysis.steps, Verdict::holds);
  analysis.fails_from = least_carrying_level(analysis.steps, Verdict::fails);
  return analysis;
}

}  // namespace ssar
