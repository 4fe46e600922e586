#pragma once

#include "engine/engine.h"
#include "engine/symbolic/evaluate.h"
#include "engine/symbolic/explore.h"

namespace ssar::symbolic {

// A goal with all that its verdict rests on.
struct Answered {
  Explored explored;
  FormulaId formula = FormulaId::truth;  // the goal's, or the one that says `deadlock free` or `divergence free`
  Meaning meaning;
  bool holds = false;
};

Answered answer(const Goal& goal, Budget& budget, std::uint64_t most_work = UINT64_MAX);

}  // namespace ssar::symbolic
