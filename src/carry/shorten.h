#pragma once

#include <optional>
#include <set>
#include <span>
#include <vector>

#include "carry/stretches.h"
#include "evidence/conditions.h"
#include "evidence/trace.h"
#include "kernel/store.h"

namespace ssar {

// What became of the composed body of one action of the unrefined process.
struct BodyOutcome {
  ActionId action = ActionId::tau;
  ProcId body = ProcId::done;
  CutBody cut;                       // with no stretch, the body is kept whole
  std::vector<Condition> obstacles;  // all that is unmet for a cut of the whole body; none if it was cut so
  bool adds_states = true;           // `cut` still has a sequence
};

struct Shortening {
  ProcId process = ProcId::done;    // has the verdict of the fully refined process, on all interleavings
  std::vector<BodyOutcome> bodies;  // those that the process performs and that have a sequence, in order of step

  bool cuts_something() const;
  // Some body still has a sequence, so `process` has states that the unrefined process lacks.
  bool adds_states() const;
  std::vector<Stretch> stretches() const;
};

// A question about a refined process.
struct RefinedQuestion {
  ProcId base = ProcId::done;
  std::span<const Step> steps;
  std::optional<FormulaId> formula;  // speaks of the refined process; without one, the question is `deadlock free`
  Span process_span;
  Span formula_span;
};

// The shortening rule of docs/theory.md. Explores no state.
Shortening shorten(Store& store, const RefinedQuestion& question, Budget& budget);

// Whether the rule speaks of claims of this kind.
bool can_shorten(const Claim& claim);
// The same for one level of such a claim, where its formula has become `formula`. Only the bodies since the last
// replacement are cut.
Shortening shorten(Store& store, const Claim& claim, std::size_t level, FormulaId formula, Budget& budget);

// Turns a run of the shortened process into one of the fully refined process: each stretch runs to its end as soon as
// it has started. In a run without a loop, those that start at the positions `unfinished` make only that move. The
// caller has to know that the rest of the run does not wait for them.
Trace complete_trace(Store& store, const Trace& trace, const Shortening& shortening,
                     const std::set<std::size_t>& unfinished = {});

}  // namespace ssar
