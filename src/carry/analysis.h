#pragma once

#include "base/limits.h"
#include "evidence/conditions.h"
#include "kernel/store.h"

namespace ssar {

// What all carry rules say of the steps of a claim of any kind. Explores no state of the system.
Analysis analyse(Store& store, const Claim& claim, Budget& budget);

}  // namespace ssar
