#pragma once

#include <optional>
#include <string>

#include "base/limits.h"
#include "kernel/specification.h"

// Claims to add to the file beside one that has shared steps, each as one line of source.

namespace ssar {

// The same formula, for all interleavings of the refined process. Nothing if it would be too long to read.
std::optional<std::string> suggest_all_interleavings(Specification& specification, const Claim& claim, Budget& budget);

// That the refined process does not get stuck.
std::string suggest_deadlock_freedom(const Specification& specification, const Claim& claim);

// That the refined process can finish the body of the step at this position.
std::string suggest_completion(Specification& specification, const Claim& claim, std::size_t step, Budget& budget);

}  // namespace ssar
