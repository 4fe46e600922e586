#pragma once

#include <optional>
#include <vector>

#include "evidence/trace.h"
#include "kernel/claim.h"
#include "replay/stepper.h"

namespace ssar {

// What the states along a trace have to show. A trace has only labels, and a process may perform them in several ways.
struct Purpose {
  enum class Kind { any, deadlock, formula, lasso };
  Kind kind = Kind::any;
  FormulaId formula = FormulaId::truth;  // without path formulas
  Verdict verdict = Verdict::fails;
};

struct ReplayedRun {
  std::vector<TermMove> moves;        // for the prefix, then the loop; an idle move stays where it is
  FormulaId rest = FormulaId::truth;  // what is left of the formula, which the last state settles
  std::vector<FormulaId> modalities;  // the one that each move answers
};

// Searches depth first, and visits no state twice at one place of the trace.
std::optional<ReplayedRun> replay_trace(Stepper& stepper, ProcId process, const Trace& trace, const Purpose& purpose);

}  // namespace ssar
