#pragma once

#include <string>
#include <string_view>

#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar::verify {

// A hash of the claim's ground terms and steps, which comments, layout and other claims leave alone. It tells a user
// that the model has changed. No verdict rests on it: the evidence is checked against the model as it is now.
std::string fingerprint(const Store& store, const Claim& claim);

// Release 1.0 wrote only the part before the `-`, which leaves out the order of the equations.
bool has_fingerprint(const Store& store, const Claim& claim, std::string_view stored);

}  // namespace ssar::verify
