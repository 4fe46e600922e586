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

// What the run that an engine found for this verdict has to show. `formula` is that of the run's level.
Purpose purpose_of(const Store& store, const Claim& claim, FormulaId formula, const Trace& run, Verdict verdict);

struct ReplayedRun {
  bool succeeded = false;
  std::vector<TermMove> moves;  // on failure, of a run that gets as far as any; an idle move stays where it is
  // The labels of the trace that the run performs, over all laps. The rest of its moves are added taus.
  std::size_t matched = 0;
  std::optional<std::size_t> loop_start;  // the run ends in the state that it had after this many moves
  FormulaId rest = FormulaId::truth;      // what is left of the formula, which the last state settles
  std::vector<FormulaId> modalities;      // the one that each move answers
};

// For a trace that an engine found: a run with just its moves, the prefix and then the loop once, that serves the
// purpose.
std::optional<ReplayedRun> replay_trace(Stepper& stepper, ProcId process, const Trace& trace, const Purpose& purpose);

// For a trace that a user gave: further taus go before its moves where it is not possible without, and a loop may take
// several laps to come back to a state. Of several finite runs it prefers one that ends in a deadlock, if that is soon
// found. Each state that it visits is charged to the stepper's budget.
ReplayedRun replay_loosely(Stepper& stepper, ProcId process, const Trace& trace);

}  // namespace ssar
