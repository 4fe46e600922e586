#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar {

// The claim's first `level` steps in another order: the replacements at these positions, which are sorted, come last.
// Their new components go through the substitutions that they pass. Nothing unless that gives the same system.
std::optional<Claim> postpone(Store& store, const Claim& claim, std::size_t level, const std::vector<std::size_t>& late,
                              Budget& budget);

// The positions of the replacements below `level` that can wait, if those at `kept` cannot. One cannot wait either if
// it brings a component that a kept one replaces.
std::vector<std::size_t> all_but(const Store& store, const Claim& claim, std::size_t level,
                                 std::span<const std::size_t> kept);

}  // namespace ssar
