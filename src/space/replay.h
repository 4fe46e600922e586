#pragma once

#include <optional>
#include <vector>

#include "base/limits.h"
#include "kernel/rules.h"

namespace ssar {

// `prefix`, then `loop` for ever, if there is one.
struct ActionTrace {
  std::vector<ActionId> prefix;
  std::vector<ActionId> loop;
};

struct Replay {
  bool succeeded = false;
  std::vector<TermMove> run;  // on failure, one that gets as far as any
  // The actions of the trace that the run performs, over all laps. The rest of its moves are added taus.
  std::size_t matched = 0;
  std::optional<std::size_t> loop_start;  // the run ends in the state that it had after this many moves
};

// Finds a run with the actions of the trace, through nondeterminism, and with further taus before them where the trace
// is not possible without. Of several finite runs it prefers one that ends in a deadlock, if that is soon found. A loop
// may take several laps to come back to a state.
Replay replay(Rules& rules, ProcId process, const ActionTrace& trace, Budget& budget);

}  // namespace ssar
