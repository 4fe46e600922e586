#pragma once

#include <utility>
#include <vector>

#include "base/limits.h"
#include "kernel/store.h"

namespace ssar::verify {

// While it lives, the states of an .aut file that have the same transitions are one, as release 1.0 had them and as its
// certificates do. The reader tells them apart by a last branch `STOP; P` in the definition of P. That branch has no
// move, so taking it away changes no verdict, unless what is left is terminated.
class MergedStates {
 public:
  MergedStates(Store& store, Budget& budget);
  MergedStates(const MergedStates&) = delete;
  MergedStates& operator=(const MergedStates&) = delete;
  ~MergedStates();

 private:
  Processes& processes_;
  std::vector<std::pair<DefinitionId, ProcId>> originals_;
};

}  // namespace ssar::verify
