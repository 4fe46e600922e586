#pragma once

#include <optional>

#include "engine/symbolic/evaluate.h"
#include "evidence/trace.h"

namespace ssar::symbolic {

struct Witness {
  Trace trace;  // its moves have no targets
  Vector end;   // of a path
  bool is_shortest = false;
  // Where no single run is the evidence: the subformula that has the verdict at the end of this one, by many runs.
  std::optional<FormulaId> rest;
};

// In results of operations on diagrams: a few tenths of a second.
constexpr std::uint64_t kEffortForShortest = 2'000'000;

// A path or a lasso from the start that is a counterexample, or the witness of a diamond formula.
std::optional<Witness> find_witness(const Store& store, System& system, const Meaning& meaning, FormulaId formula,
                                    std::uint64_t effort_for_shortest = kEffortForShortest);

}  // namespace ssar::symbolic
