#pragma once

#include "verify/transactions/threads.h"

namespace ssar::verify {

// Rejects the phases unless each move into an early place is a right mover from a place that is not late, and each move
// out of a late place is a left mover. `breaks` says which joints can break the claim: those are no right movers.
// With `ranks`, each early place must also rank above all that it can wait for.
void require_commuting(const PlainNetwork& network, Threads& threads, const std::vector<bool>& breaks,
                       const nlohmann::json* ranks, Budget& budget);

}  // namespace ssar::verify
