#pragma once

#include <vector>

#include "engine/compose/answer.h"
#include "kernel/store.h"

namespace ssar::compose {

// One component that was divided out.
struct DivisionRecord {
  ProcId component = ProcId::done;
  std::size_t states = 0;
  std::size_t minimised_states = 0;
  std::size_t rows = 0;
  std::size_t simplified_rows = 0;
  bool is_cut = false;  // it has more states than these
};

struct Decomposition {
  Answer answer;  // a constant if the process has no hole
  std::vector<DivisionRecord> divisions;
  std::size_t unexplored = 0;  // components that the answer turned out not to depend on
};

struct DecompositionOptions {
  // A parallel below a prefix, a sum or a `;` is taken apart if it has this many operands, and else explored.
  std::size_t least_width = 5;
  // In a process without holes, a component that may grow is first explored for this many states, and then for twice as
  // many each time, until the verdict is the same whatever lies beyond.
  std::size_t first_horizon = 8;
};

// Exactly what the holes of the process must satisfy for it to satisfy the formula, which has no path quantifier.
// Throws InputError, with the reason, where the reductions have no finite answer. The states of the components are
// charged to the budget.
Decomposition decompose(Store& store, ProcId process, FormulaId formula, Budget& budget,
                        const DecompositionOptions& options = {});

// nu X. (<true>true || terminated) && [true]X
FormulaId deadlock_freedom(Store& store, ProcId process);

}  // namespace ssar::compose
