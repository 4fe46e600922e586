#pragma once

#include <string>

#include "base/limits.h"
#include "kernel/specification.h"

namespace ssar {

// One level of a claim as a specification of its own, without refinements.
std::string print_reduced_claim(Specification& specification, const Claim& claim, std::size_t level, Budget& budget);

}  // namespace ssar
