#include "carry/regions/losses.h"

#include <fmt/core.h>

#include <tuple>

namespace ssar::regions {

std::vector<std::string> describe_losses(std::span<const Loss> losses) {
  constexpr std::size_t kMostLines = 20;
  const auto summary = [](const Loss& loss) {
    return std::tuple(loss.component.substr(0, loss.component.find_first_of("( ")), loss.places, loss.left);
  };
  std::vector<std::string> lines;
  for (std::size_t first = 0, end = 0; first < losses.size(); first = end) {
    if (lines.size() == kMostLines) {
      lines.push_back(fmt::format("and {} more components", losses.size() - first));
      break;
    }
    const Loss& loss = losses[first];
    while (end < losses.size() && summary(losses[end]) == summary(loss)) ++end;
    const std::string who =
        loss.component + (end - first > 1 ? fmt::format(" and {} more like it", end - first - 1) : "");
    lines.push_back(loss.left >= loss.places ? fmt::format("{}: {}, none lost", who, loss.left)
                                             : fmt::format("{}: {} of {} left, {} lost", who, loss.left, loss.places,
                                                           loss.places - loss.left));
  }
  return lines;
}

}  // namespace ssar::regions
