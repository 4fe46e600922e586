#pragma once

#include <string>

namespace ssar {

// 1234567 as 1,234,567.
inline std::string grouped(std::string digits) {
  for (std::size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, ",");
  return digits;
}

}  // namespace ssar
