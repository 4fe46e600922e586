#include "evidence/story.h"

#include "base/phrases.h"

namespace ssar {

std::string level_in_words(const Claim& claim, std::size_t level) {
  constexpr std::size_t kLongestName = 32;
  const std::vector<Step>& steps = claim.steps;
  if (level == 0) return "before step " + clipped(steps.front().name, kLongestName);
  const bool is_inside = level < steps.size() && steps[level].group == steps[level - 1].group;
  return (is_inside ? "within step " : "after step ") + clipped(steps[level - 1].name, kLongestName);
}

}  // namespace ssar
