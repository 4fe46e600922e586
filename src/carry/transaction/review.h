#pragma once

#include "carry/transaction/inquiry.h"

namespace ssar::transaction {

// Adds the moves of each body as movers, with the commit point, and the conditions that the pairs alone can judge.
void add_movers(const Goal& goal, const Subject& subject, const Parts& parts, Effort& effort, ClaimResult& result);

}  // namespace ssar::transaction
