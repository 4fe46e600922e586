#pragma once

#include <string>

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar::compose {

// What the holes of a `require` must satisfy, as comments and `formula` declarations that can follow the
// specification. Throws InputError where there is no finite answer.
std::string print_requirement(Store& store, const Claim& claim, Budget& budget);

}  // namespace ssar::compose
