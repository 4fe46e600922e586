#pragma once

#include <functional>
#include <vector>

#include "kernel/refine/body.h"

namespace ssar {

// A whole body, or adjacent operands of one sequence in it, whose actions stand nowhere else in any body.
struct Stretch {
  ProcId term = ProcId::done;
  std::vector<ActionId> actions;
  std::vector<ActionId> first;
};

struct CutBody {
  ProcId term = ProcId::done;  // with each stretch cut down to the choice of its first actions
  std::vector<Stretch> stretches;
};

CutBody cut_whole(Processes& processes, ProcId body, const BodyShape& shape);

// What the process and the formula allow of a stretch.
struct StretchRules {
  std::function<bool(ActionId)> is_own;              // no other body, leaf or set has it
  std::function<bool(ActionId)> is_quiet;            // the formula ignores it as a later move
  std::function<bool(const BodyShape&)> is_ignored;  // the last word on a stretch of quiet actions
  bool must_be_distinct = false;
};

// Cuts the longest stretches that the rules allow. This reads the body as a tree, so it leaves alone one of more than
// 100,000 leaves.
CutBody cut_stretches(Processes& processes, ProcId body, const StretchRules& rules, Budget& budget);

}  // namespace ssar
