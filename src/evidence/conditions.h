#pragma once

#include <optional>
#include <string>
#include <vector>

#include "kernel/claim.h"

namespace ssar {

// Why a condition is not met.
struct Witness {
  std::optional<ActionId> action;
  std::string message;  // a clause that names the action: "u is in the body and in a set that lacks a"
  Span place;
  Span other_place;  // the other side of a clash
};

struct Condition {
  const char* name = "";           // a JSON value, such as "unambiguous"
  std::optional<Witness> witness;  // present exactly when the condition is not met
  bool blocks_holds = false;       // unmet, and a reason why `holds` does not carry
  bool blocks_fails = false;

  bool met() const { return !witness; }
};

struct StepAnalysis {
  std::vector<int> theorems;  // those of 1, 2 and 3 whose hypotheses are met
  bool carries_holds = false;
  bool carries_fails = false;
  std::vector<Condition> conditions;
  std::string rule;  // what judged the step, as a report cites it: "deadlock rule"

  bool carries(Verdict verdict) const { return verdict == Verdict::holds ? carries_holds : carries_fails; }
};

struct Analysis {
  std::vector<StepAnalysis> steps;      // for Claim::steps
  std::vector<StepAnalysis> own_steps;  // for Claim::own_steps; one carries if it adds no state to the check
  std::size_t holds_from = 0;           // the least level from which `holds` carries through every later step
  std::size_t fails_from = 0;
  bool uninterrupted = false;  // a shared step puts a sequence into the formula

  std::size_t carries_from(Verdict verdict) const { return verdict == Verdict::holds ? holds_from : fails_from; }
};

}  // namespace ssar
