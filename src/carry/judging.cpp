#include "carry/judging.h"

#include <algorithm>
#include <utility>

#include "kernel/refine/chain.h"

namespace ssar {

Condition blocking(Condition condition, bool holds, bool fails) {
  condition.blocks_holds = holds && !condition.met();
  condition.blocks_fails = fails && !condition.met();
  return condition;
}

void carry_unless_blocked(StepAnalysis& step) {
  step.carries_holds = std::ranges::none_of(step.conditions, &Condition::blocks_holds);
  step.carries_fails = std::ranges::none_of(step.conditions, &Condition::blocks_fails);
}

bool add_all(StepAnalysis& step, std::vector<Condition> conditions) {
  const bool met = std::ranges::all_of(conditions, &Condition::met);
  step.conditions.insert(step.conditions.end(), std::make_move_iterator(conditions.begin()),
                         std::make_move_iterator(conditions.end()));
  return met;
}

std::vector<StepAnalysis> judge_chain(
    Store& store, ProcessIndex& process, const std::vector<Step>& steps, Budget& budget,
    absl::FunctionRef<StepAnalysis(const Step&, const BodyShape&, const StepConditions&)> judge,
    FormulaIndex* formula) {
  std::vector<StepAnalysis> results;
  results.reserve(steps.size());
  for (const Step& step : steps) {
    const BodyShape body = shape_of(store.processes, step.body, budget);
    results.push_back(judge(step, body, StepConditions(store, process, step, body, budget)));
    process.apply(step, body);
    if (formula != nullptr) formula->apply(step, body);
  }
  return results;
}

void judge_legs(Store& store, const Claim& claim, Analysis& analysis, Budget& budget,
                absl::FunctionRef<std::vector<StepAnalysis>(const Claim& leg)> judge) {
  if (!has_replacement(claim.steps)) return void(analysis.steps = judge(claim));
  for (const Leg& leg : legs_of(store, claim, budget)) {
    if (leg.claim.steps.empty()) continue;
    std::ranges::move(judge(leg.claim), analysis.steps.begin() + static_cast<std::ptrdiff_t>(leg.first));
  }
}

}  // namespace ssar
