#pragma once

namespace ssar {

inline constexpr const char* kVersion = "1.1.0";

}  // namespace ssar
