#pragma once

#include <span>
#include <vector>

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar {

// A claim's process before any of its steps, shared or not.
inline ProcId unrefined_process(const Claim& claim) { return claim.own_steps.empty() ? claim.process : claim.base; }

// The steps that lead from there to a level: the process's own, then the shared ones.
inline std::vector<Step> steps_up_to(const Claim& claim, std::size_t level) {
  std::vector<Step> steps = claim.own_steps;
  steps.insert(steps.end(), claim.steps.begin(), claim.steps.begin() + static_cast<std::ptrdiff_t>(level));
  return steps;
}

bool has_replacement(std::span<const Step> steps);
bool has_substitution(std::span<const Step> steps);
std::vector<Step> substitutions_among(std::span<const Step> steps);

// The longest rows of substitutions, of replacements in the process, and of those in the right side of a relation.
std::vector<std::span<const Step>> rows_of_one_kind(std::span<const Step> steps);

// The part of a chain between two replacements, as a claim of its own. It has substitutions only, so they compose into
// one body per action. A claim without replacements is its only leg.
struct Leg {
  Claim claim;
  std::size_t first = 0;  // the level of the whole chain that is its level 0
};

// The leg that has this level. It may have no steps.
Leg leg_at(Store& store, const Claim& claim, std::size_t level, Budget& budget);
// The first leg, and each later one that has steps.
std::vector<Leg> legs_of(Store& store, const Claim& claim, Budget& budget);

// The right side of a relation at a level.
ProcId other_at(Store& store, const Claim& claim, std::size_t level, Budget& budget);

}  // namespace ssar
