#pragma once

#include <vector>

#include "base/limits.h"
#include "kernel/formula.h"

namespace ssar {

// One step in evaluating a formula at all states: a subformula that is on no cycle, or a strongly connected part. Of
// that, `variables` are the outermost, and all of one kind; for each of their values `inner` gives those of the rest.
struct Stage {
  FormulaId formula = FormulaId::truth;
  std::vector<FormulaId> variables;
  bool is_greatest = false;
  std::vector<Stage> inner;
};

// Each stage comes after those that it reads.
std::vector<Stage> plan_stages(const Formulas& formulas, FormulaId formula, Budget& budget);

}  // namespace ssar
