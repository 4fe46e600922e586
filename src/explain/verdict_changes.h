#pragma once

#include <vector>

#include "evidence/result.h"
#include "kernel/store.h"

namespace ssar {

// Where two checked levels disagree: the closest two between them that are known to. The rules narrow that down, and
// then a few checks of the levels between, as long as those are small.
std::vector<VerdictChange> find_verdict_changes(Store& store, const ClaimResult& result, const Limits& limits);

}  // namespace ssar
