#pragma once

#include <vector>

#include "evidence/result.h"
#include "kernel/specification.h"

namespace ssar {

// The small state spaces among those that the claim was checked on. It explores a few dozen states of each, and none
// that a refinement added unless the check did.
std::vector<SpacePicture> small_state_spaces(Specification& specification, const ClaimResult& result,
                                             const Limits& limits);

}  // namespace ssar
