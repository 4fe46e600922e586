#include "explain/waiting.h"

#include <algorithm>

namespace ssar {
namespace {

constexpr std::size_t kMostCyclesTried = 50;

std::vector<std::size_t> shortest_cycle(const std::vector<Waiter>& waiters, std::size_t start) {
  std::vector<std::size_t> came_from(waiters.size(), SIZE_MAX);
  std::vector<std::size_t> queue{start};
  for (std::size_t at = 0; at < queue.size() && came_from[start] == SIZE_MAX; ++at) {
    for (const std::size_t next : waiters[queue[at]].awaited) {
      if (came_from[next] != SIZE_MAX) continue;
      came_from[next] = queue[at];
      queue.push_back(next);
    }
  }
  if (came_from[start] == SIZE_MAX) return {};
  std::vector<std::size_t> cycle;
  for (std::size_t at = came_from[start]; at != start; at = came_from[at]) cycle.push_back(at);
  cycle.push_back(start);
  std::ranges::reverse(cycle);
  return cycle;
}

}  // namespace

Deadlocked find_cause_of_deadlock(std::vector<Waiter> waiters) {
  if (std::ranges::none_of(waiters, &Waiter::is_busy)) {
    for (Waiter& waiter : waiters) waiter.is_busy = true;
  }
  const auto is_busy = [&](std::size_t at) { return waiters[at].is_busy; };
  std::vector<bool> matters(waiters.size());
  std::vector<std::size_t> starts;
  bool awaits_stopped = false;
  for (std::size_t at = 0; at < waiters.size(); ++at) {
    std::vector<std::size_t>& awaited = waiters[at].awaited;
    if (std::ranges::any_of(awaited, is_busy)) std::erase_if(awaited, [&](std::size_t one) { return !is_busy(one); });
    if (!is_busy(at)) continue;
    matters[at] = true;
    for (const std::size_t one : awaited) matters[one] = true;
    if (awaited.empty()) continue;
    starts.push_back(at);
    awaits_stopped |= std::ranges::all_of(awaited, [&](std::size_t one) { return waiters[one].awaited.empty(); });
  }
  starts.resize(awaits_stopped ? 0 : std::min(starts.size(), kMostCyclesTried));
  // A cell that holds a value counts as busy, and waits for every user. The cycle with the fewest options is the cause.
  const auto options = [&](const std::vector<std::size_t>& cycle) {
    std::size_t most = 0;
    for (const std::size_t at : cycle) most = std::max(most, waiters[at].awaited.size());
    return most;
  };
  Deadlocked found;
  for (const std::size_t start : starts) {
    std::vector<std::size_t> cycle = shortest_cycle(waiters, start);
    if (!cycle.empty() && (found.members.empty() || options(cycle) < options(found.members)))
      found.members = std::move(cycle);
  }
  found.cycle = found.members.size();
  for (std::size_t at = 0; at < waiters.size() && found.cycle == 0; ++at) {
    if (matters[at]) found.members.push_back(at);
  }
  return found;
}

}  // namespace ssar
