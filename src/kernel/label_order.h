#pragma once

#include <string>
#include <string_view>

namespace ssar {

// Whether the text may hold a set or a map.
bool has_unordered_parts(std::string_view label);

// The label with the members of each set, and the entries of each map, sorted as text. It is for comparing, and not for
// printing. A label whose brackets do not balance stays as it is.
std::string with_parts_in_order(std::string_view label);

}  // namespace ssar
