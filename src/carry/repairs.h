#pragma once

#include <optional>
#include <span>
#include <vector>

#include "carry/traps.h"

namespace ssar {

struct Repair {
  enum class Kind { rename, factor, number, mark, announce };
  Kind kind = Kind::rename;
  std::vector<Step> steps;  // the repaired steps

  // What the analyser says of the trap's step, with the repairs of all traps made.
  std::vector<const char*> conditions;  // those that the repair is meant to meet
  std::optional<Witness> remaining;     // one of them that is still unmet
  bool carries_holds = false;
  bool carries_fails = false;
};

// One for each trap. The claim is left as it is, and no state is explored.
std::vector<Repair> propose_repairs(Store& store, const Claim& claim, std::span<const Trap> traps, Budget& budget);

}  // namespace ssar
