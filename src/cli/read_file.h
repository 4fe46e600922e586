#pragma once

#include <string>

namespace ssar::cli {

// The bytes of a file, or of standard input for "-". Throws BadInput.
std::string read_whole(const std::string& path);

}  // namespace ssar::cli
