#pragma once

#include "engine/compose/equations.h"

namespace ssar::compose {

// Shows that no process satisfies a formula about actions, with a bounded effort for all of its questions together.
// `false` means only that it was not shown.
class ContradictionFinder {
 public:
  explicit ContradictionFinder(Budget& budget) : budget_(budget) {}

  bool is_contradictory(const Equations& formula);
  bool implies(const Equations& strong, const Equations& weak);
  bool is_exhausted() const { return effort_ == 0; }

 private:
  Budget& budget_;
  std::size_t effort_ = 2'000'000;
};

}  // namespace ssar::compose
