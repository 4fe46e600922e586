#pragma once

#include <absl/functional/function_ref.h>

#include <vector>

#include "carry/conditions.h"

// What the rules that judge single substitutions have in common.

namespace ssar {

// The condition, as one that stops these verdicts unless it is met.
Condition blocking(Condition condition, bool holds, bool fails);

// Adds the conditions, and says whether all are met.
bool add_all(StepAnalysis& step, std::vector<Condition> conditions);

void carry_unless_blocked(StepAnalysis& step);

// Walks down a chain of steps, and judges each on the level above it, at which `process` then stands.
std::vector<StepAnalysis> judge_chain(
    Store& store, ProcessIndex& process, const std::vector<Step>& steps, Budget& budget,
    absl::FunctionRef<StepAnalysis(const Step&, const BodyShape&, const StepConditions&)> judge,
    FormulaIndex* formula = nullptr);

// Judges the substitutions of a claim, one leg at a time.
void judge_legs(Store& store, const Claim& claim, Analysis& analysis, Budget& budget,
                absl::FunctionRef<std::vector<StepAnalysis>(const Claim& leg)> judge);

}  // namespace ssar
