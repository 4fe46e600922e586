#pragma once

#include <nlohmann/json_fwd.hpp>
#include <stdexcept>
#include <string_view>

#include "base/limits.h"

namespace ssar {

// The message is a clause about the text, such as "it ends too early".
class NotJson : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// For a file that a user gave: a certificate or a trace. Throws NotJson and LimitReached.
nlohmann::json read_json(std::string_view text, Budget& budget);

}  // namespace ssar
