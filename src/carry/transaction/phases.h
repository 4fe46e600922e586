#pragma once

#include <vector>

#include "carry/transaction/movers.h"

namespace ssar::transaction {

// The serial system switches threads only at rest. A place is late if it is the first one, or if a way to it from rest
// has a move that is no right mover.
enum class Phase : char { rest = 'r', early = 'e', late = 'l' };
using Phases = std::vector<std::vector<Phase>>;  // by thread and place

// Makes every move out of a late place a left mover, with as few places at rest as possible beside `pinned`, and with
// those as far on as possible.
std::vector<Phase> find_phases(const System& system, const Movers& movers, ThreadId thread, std::vector<bool> pinned,
                               Effort& effort);

// The phases that follow from the places at rest.
std::vector<Phase> phases_between(const System& system, const Movers& movers, ThreadId thread,
                                  const std::vector<bool>& rests);

}  // namespace ssar::transaction
