#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// For a program that prints labels and counts beside ssar's own text.

namespace ssar::api {

// One line without control characters, so that a label or a path can neither steer a terminal nor forge a line.
std::string printable(std::string_view text);

// "1 state", "6,561 states".
std::string counted(std::uint64_t count, std::string_view noun);

}  // namespace ssar::api
