#pragma once

#include <set>
#include <vector>

#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar {

// The definitions of docs/theory.md to the letter: one step at a time, on whole terms, with every run listed.

ProcId naive_red(Store& store, ProcId process, const Step& step);
FormulaId naive_red(Store& store, FormulaId formula, const Step& step);

std::set<std::vector<ActionId>> complete_runs(const Processes& processes, ProcId body);
bool has_early_end(const Processes& processes, ProcId body);

struct NaiveAnalysis {
  std::vector<int> theorems;
  bool carries_holds = false;
  bool carries_fails = false;
  bool is_private = false;
  bool puts_sequence = false;
};

NaiveAnalysis naive_analysis(Store& store, ProcId process, FormulaId formula, const Step& step);

}  // namespace ssar
