#pragma once

#include <vector>

#include "cspm/translator.h"
#include "kernel/claim.h"

namespace ssar::cspm {

// For each assertion a claim without processes. Its name is its text.
std::vector<Claim> headings_of(const std::vector<Assertion>& assertions, const Sources& sources);

// Gives the claim its processes, and the simplest kind that says the same of them.
void fill_claim(Claim& claim, const Assertion& assertion, Evaluator& evaluator, Translator& translator, Store& store,
                const Translator::Defer& defer);

}  // namespace ssar::cspm
