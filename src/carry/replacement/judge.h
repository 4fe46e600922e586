#pragma once

#include <optional>
#include <vector>

#include "carry/replacement/likeness.h"
#include "evidence/conditions.h"

namespace ssar {

// What the comparison of components says of one verdict.
struct Passing {
  std::optional<Likenesses> by;  // that carry it
  // Else the likeness that it would need at least, and the old component that lacks it.
  Likeness missing = Likeness::bisimilar;
  std::optional<ProcId> unlike;
};

struct JudgedReplacement {
  std::size_t position = 0;      // in Claim::steps
  std::vector<ProcId> replaced;  // the different old components
  Passing holds;
  Passing fails;
  StepAnalysis analysis;

  const Passing& of(Verdict verdict) const { return verdict == Verdict::holds ? holds : fails; }
};

// The replacements among the steps from a level on. It explores their components, each alone.
std::vector<JudgedReplacement> judge_replacements(Store& store, const Claim& claim, std::size_t level, Budget& budget);

}  // namespace ssar
