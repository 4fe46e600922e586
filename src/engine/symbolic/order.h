#pragma once

#include <cstdint>
#include <vector>

#include "base/limits.h"

namespace ssar::symbolic {

// The components that take part in one move.
using Meeting = std::vector<std::uint32_t>;

// Components 0 to count - 1 in a row, from the bottom of the diagrams up, so that those that meet are near each other.
// The size of a diagram is at worst exponential in the number of meetings that span one level. The `starters`
// are those that can move at first.
std::vector<std::uint32_t> order_components(std::uint32_t count, std::vector<Meeting> meetings, const Meeting& starters,
                                            Budget& budget);

}  // namespace ssar::symbolic
