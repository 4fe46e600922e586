#pragma once

#include <span>
#include <vector>

#include "kernel/claim.h"
#include "replay/stepper.h"

namespace ssar {

// Follows a run of a process, and says what each component does in it that a row of replacements takes out.
class Projection {
 public:
  // One place of the process, with what stands there before the row and after it.
  struct Slot {
    ProcId old_one = ProcId::done;
    ProcId new_one = ProcId::done;
  };
  struct Part {
    std::size_t slot = 0;
    TermMove move;
  };

  Projection(Stepper& stepper, ProcId before, ProcId after, std::span<const Step> row);

  const std::vector<Slot>& slots() const { return slots_; }
  // The next move of the run, on the plain rules.
  std::vector<Part> take(const TermMove& move);

 private:
  struct Node {
    ProcId state = ProcId::done;
    Proc operation;
    std::vector<std::size_t> operands;  // none where nothing is replaced, or all is
    std::optional<std::size_t> slot;
  };

  std::size_t add(ProcId before, ProcId after, std::span<const Step> row);
  void descend(std::size_t at, const TermMove& move, std::vector<Part>& parts);

  Stepper& stepper_;
  Processes& processes_;
  std::vector<Node> nodes_;  // the root is the last
  std::vector<Slot> slots_;
};

}  // namespace ssar
