#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ssar {

// "a", "a and b", "a, b and c", and past `most` names "a, b, c and 7 more".
std::string listed(const std::vector<std::string>& names, std::string_view conjunction = "and", std::size_t most = 6);

// The items with commas between them, in lines of about `width` characters.
std::vector<std::string> wrap_list(const std::vector<std::string>& items, std::size_t width);

// At most `most` code points, the last of which is then "…".
std::string clipped(std::string_view text, std::size_t most);

// The user's text on one line, without its comments.
std::string one_line(std::string_view source);

}  // namespace ssar
