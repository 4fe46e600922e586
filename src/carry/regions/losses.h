#pragma once

#include <span>
#include <string>
#include <vector>

namespace ssar::regions {

struct Loss {
  std::string component;
  std::size_t places = 0;
  std::size_t left = 0;
};

// "Worker(1) and 2 more like it: 3 of 20 left, 17 lost". Neighbours of one process that lose the same share a line.
std::vector<std::string> describe_losses(std::span<const Loss> losses);

}  // namespace ssar::regions
