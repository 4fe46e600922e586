#pragma once

#include <vector>

#include "engine/compose/equations.h"

namespace ssar::compose {

// A Boolean combination of claims about holes.
struct Answer {
  Junction junction = Junction::all;
  std::vector<Answer> operands;  // of `all` and `any`: none, which is a constant, or two or more
  ProcId hole = ProcId::done;    // of a claim
  Equations formula;             // of a claim: not constant, and its events are the hole's actions and kEnd

  bool is_constant() const { return junction != Junction::claim && operands.empty(); }
  bool is_constant(bool value) const { return junction == junction_of(value) && operands.empty(); }
  std::size_t size() const;
  bool operator==(const Answer&) const = default;
};

inline Answer constant_answer(bool value) { return {.junction = junction_of(value)}; }

// Polishes the formula, which may turn out to be a constant.
Answer claim_on(ProcId hole, Equations formula, Budget& budget);

// Joins the claims about one hole into one. So all that is said of a single hole is a single claim.
Answer combine(Junction junction, std::vector<Answer> operands, Budget& budget);

}  // namespace ssar::compose
