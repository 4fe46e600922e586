#pragma once

#include "kernel/action.h"
#include "kernel/formula.h"
#include "kernel/places.h"
#include "kernel/process.h"

namespace ssar {

// Owns every term of one specification. Reading from several threads is safe while none adds to it.
struct Store {
  Actions actions;
  Processes processes;
  Formulas formulas;
  Places<ProcId> process_places;  // for a parallel or a relabelling, the place of the operator and its set
  Places<FormulaId> formula_places;

  struct Mark {
    Actions::Mark actions;
    Processes::Mark processes;
    Formulas::Mark formulas;
    std::size_t weight;
  };
  Mark mark() const { return {actions.mark(), processes.mark(), formulas.mark(), weight()}; }
  // Forgets all that was made since the mark, so that one claim's terms do not take the next one's memory. Only ids
  // that are older than the mark stay valid, and no reference does. It costs the whole store.
  void roll_back(const Mark& mark) {
    actions.roll_back(mark.actions);
    processes.roll_back(mark.processes);
    formulas.roll_back(mark.formulas);
    process_places.truncate(mark.processes.nodes);
    formula_places.truncate(mark.formulas.nodes);
  }
  // Whether so much was made since the mark that `roll_back` costs no more than a multiple of making it did.
  bool has_outgrown(const Mark& mark) const { return weight() - mark.weight > 4096 + mark.weight / 16; }
  // Roughly in proportion to its memory.
  std::size_t weight() const { return actions.weight() + processes.weight() + formulas.weight(); }
};

}  // namespace ssar
