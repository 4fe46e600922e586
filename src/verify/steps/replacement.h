#pragma once

#include <utility>

#include "verify/checkers.h"

namespace ssar::verify {

// Each with one more action at its end, which neither has, so that every relation sees termination.
std::pair<ProcId, ProcId> with_visible_end(Store& store, ProcId old_one, ProcId new_one);

// Throws Rejected unless the verdict carries through the first step of the claim, which is a replacement. `evidence`
// has an entry for each old component.
void require_like_components(Store& store, const Claim& claim, Verdict verdict, const nlohmann::json& evidence,
                             Budget& budget);

// The first `level` steps of the claim, with the replacements at these positions last. Throws Rejected unless they
// lead to the same system.
Claim reorder(Store& store, const Claim& claim, std::size_t level, const nlohmann::json& positions, Budget& budget);

}  // namespace ssar::verify
