#pragma once

#include <string>
#include <string_view>

namespace ssar {

// With `mark` for each control character but tabs and line ends, and for each byte that is not UTF-8.
std::string without_controls(std::string_view text, std::string_view mark);

}  // namespace ssar
