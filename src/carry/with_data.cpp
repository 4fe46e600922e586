#include "carry/with_data.h"

#include <fmt/core.h>
#include <algorithm>

#include "carry/registry.h"
#include "kernel/claim_data.h"
#include "kernel/on_demand.h"

namespace ssar {
namespace {

void block_with(StepAnalysis& step, const char* condition, const Witness& witness) {
  step = {};
  step.conditions.push_back({condition, witness, true, true});
  step.carries_holds = step.carries_fails = false;
}

}  // namespace

bool is_plain_claim(const Store& store, const Claim& claim) {
  return !find_call_test(store, claim) && !find_on_demand(store, claim);
}

void judge_with_data(Store& store, const Claim& claim, Analysis& analysis, Budget& budget) {
  if (claim.steps.empty() && claim.own_steps.empty()) return;
  const std::optional<FormulaId> test = find_call_test(store, claim);
  Witness witness;
  if (test) {
    witness = {{},
               "the formula has `at`, and inside a body a component is at no call",
               store.formula_places.find(*test, claim.formula_span)};
  } else {
    const ProcId call = find_on_demand(store, claim).value();
    witness = {{},
               fmt::format("the instances from {} on are made on demand", store.processes.called(call).name),
               store.process_places.find(call, claim.process_span)};
  }
  const char* condition = test ? "no_call_test" : "listed";
  for (StepAnalysis& step : analysis.own_steps) block_with(step, condition, witness);
  if (!test && std::ranges::all_of(claim.steps, &Step::replaces)) {
    // That rule runs the components, and needs no outline.
    try {
      return kReplacementRule.judge(store, claim, analysis, budget);
    } catch (const NotListed&) {
      // Each step is blocked below.
    }
  }
  // A replacement finds its component by a call, which an outline need not have.
  const bool has_replacements = std::ranges::any_of(claim.steps, &Step::replaces);
  const std::optional<Claim> summary = has_replacements ? std::nullopt : outlined(store, claim);
  if (summary && !claim.steps.empty()) {
    for (const CarryRule* rule : {&kPerActionRule, &kDeadlockRule}) rule->judge(store, *summary, analysis, budget);
  }
  for (std::size_t at = 0; at < claim.steps.size(); ++at) {
    StepAnalysis& step = analysis.steps[at];
    if (test || !summary) block_with(step, condition, witness);
    // The paper's theorems ask for finitely many states, which an outline cannot promise.
    step.theorems.clear();
    for (Condition& one : step.conditions) {
      if (std::string_view(one.name) == "finite_state" && one.met()) one.witness = witness;
    }
  }
}

}  // namespace ssar
