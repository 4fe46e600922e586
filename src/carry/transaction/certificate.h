#pragma once

#include "carry/transaction/inquiry.h"

namespace ssar::transaction {

// Decides the goal again, on the components that the checker derives, and writes the evidence in their terms.
Certificate certify_transactions(const Goal& goal, const Subject& subject, Verdict verdict, Budget& budget,
                                 const SolverOptions& options = {});

}  // namespace ssar::transaction
