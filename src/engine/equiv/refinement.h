#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "engine/equiv/normal_form.h"
#include "space/state_space.h"

namespace ssar {

// What counts besides the traces. With `divergence`, a specification that can diverge allows everything from then on.
struct RefinementModel {
  bool refusals = false;
  bool divergence = false;
  bool deadlock = false;
  // The specification is the implementation itself, which must not refuse what it can do, nor is its divergence
  // excused.
  bool determinism = false;
};

struct Violation {
  enum class Kind { trace, refusal, divergence, deadlock };
  Kind kind = Kind::trace;
  // Of the implementation, with as few visible actions as any violation has. It ends with the action that the
  // specification lacks, in the stable state that refuses or is stuck, or with a loop of tau.
  Trace run;
  std::vector<ActionId> refusal;
};

struct RefinementResult {
  std::optional<Violation> violation;
  // Without a violation: for each trace, each state that it leads to has a pair whose node is within the trace's own.
  std::vector<std::pair<StateId, NormalForm::Node>> pairs;
};

// Explores the implementation on the fly, and leaves out a pair if one with fewer states of the specification is known
// (Laveaux, Groote and Willemse, "Correct and Efficient Antichain Algorithms for Refinement Checking").
RefinementResult check_refinement(NormalForm& specification, StateSpace& implementation, RefinementModel model,
                                  Budget& budget);

}  // namespace ssar
