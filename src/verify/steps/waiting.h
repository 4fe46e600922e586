#pragma once

#include <optional>
#include <set>
#include <string>

#include "base/limits.h"
#include "kernel/store.h"

namespace ssar::verify {

// Of two branching bisimilar components.
struct Divergences {
  bool none_new = false;   // where the new one can take `tau` for ever, so can the old
  bool none_lost = false;  // the reverse
};

// What carries a verdict through a replacement, beside bisimilarity.
struct Needs {
  bool ignores_tau = false;  // then branching bisimilarity does, with these divergences
  Divergences divergences;
  std::optional<std::set<std::string>> refinements;  // or all of these, such as "no_new_trace"
};

// For the verdict `holds` of a formula without path formulas, by the test of docs/replacement.md.
Needs needs_of_formula(const Store& store, FormulaId formula, Budget& budget);

}  // namespace ssar::verify
