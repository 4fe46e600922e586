#pragma once

#include <compare>
#include <cstdint>
#include <utility>
#include <vector>

#include "engine/linear/unfolding.h"

namespace ssar::linear {

// A state of the automaton: what the rest of the run has to satisfy, and which of those threads are under suspicion.
struct Duties {
  std::vector<PartId> obligations;                        // in rising order
  std::vector<std::pair<std::uint32_t, PartId>> watched;  // (slot, obligation), in rising order

  auto operator<=>(const Duties&) const = default;
};

// The duties at the start of a run.
Duties first_duties(const PathFormula& formula);

// The slots that watch one of the obligations in a zone, oldest first. Each watches some of those of the one before.
std::vector<std::uint32_t> slots_of(const Duties& duties, PartId obligation, const Zone& zone);

// The duties after the way that `choices` has in hand, and the colour of that step over the slots. The colours of a run
// are accepted exactly if none of its threads is bad.
std::pair<Duties, Colour> advance(const PathFormula& formula, const Duties& duties, const Choices& choices);

}  // namespace ssar::linear
