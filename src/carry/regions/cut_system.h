#pragma once

#include "engine/engine.h"
#include "verify/steps/regions.h"

namespace ssar::regions {

// A process with its regions cut out, and the way back.
class CutSystem {
 public:
  CutSystem(Store& store, verify::Operands& operands, std::span<const verify::Regions> regions);

  ProcId process() const { return process_; }

  // The run of the goal's process for one of the cut process that shows the verdict. A component goes through a region
  // just before its next move, and at the end if the verdict needs that. Throws LimitReached.
  Trace lift(const Goal& goal, const Trace& run, Verdict verdict) const;

  // The evidence of the kind "abstracted", around that for the cut process.
  Certificate certify(const Certificate& inner) const;

 private:
  class Lifter;

  Store& store_;
  verify::Operands& operands_;
  std::span<const verify::Regions> regions_;
  std::vector<std::vector<ProcId>> calls_;  // for each of those, by place
  ProcId process_;
};

}  // namespace ssar::regions
