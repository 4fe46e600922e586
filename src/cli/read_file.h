#pragma once

#include <string>

#include "ssar/options.h"

namespace ssar::cli {

// The bytes of a file, or of standard input for "-". Throws BadInput.
std::string read_whole(const std::string& path, const api::Options& options);

}  // namespace ssar::cli
