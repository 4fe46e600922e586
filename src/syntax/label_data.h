#pragma once

#include <absl/functional/function_ref.h>

#include <string>
#include <string_view>

namespace ssar {

// Visits each argument in a label of mCRL2, and each argument of those, inner ones first. `datum` is a part of `label`,
// and `position` says where it stands: in `send(1,pair(d,e))|tick`, the position of `e` is "send(1 pair(1 ".
void for_each_datum(std::string_view label,
                    absl::FunctionRef<void(const std::string& position, std::string_view datum)> visit);

}  // namespace ssar
