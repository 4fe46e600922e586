#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/limits.h"
#include "kernel/specification.h"
#include "support/random_terms.h"

namespace ssar {

// A random process with a legal chain of random steps on it. Processes have a, b and c; bodies have those and more.
struct Sample {
  // `clash_odds`: one action of a body in so many is one of the process's own.
  explicit Sample(unsigned seed, std::size_t most_steps = 1, std::size_t clash_odds = 5);

  ActionId named(const std::string& label) { return store.actions.from_label(label); }
  ProcId refined_process();
  FormulaId refined_formula();
  std::string describe() const;

  Specification specification;
  Store& store = specification.store;
  RandomTerms random;
  Budget budget;
  Claim claim;
};

// By the plain rules and plain fixed-point iteration; without a formula, `deadlock free`. Nothing for a large process.
std::optional<Verdict> naive_verdict(Store& store, ProcId process, std::optional<FormulaId> formula);

}  // namespace ssar
