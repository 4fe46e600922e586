#include "carry/transaction/counting.h"

#include <deque>
#include <numeric>
#include <optional>
#include <set>

namespace ssar::transaction {
namespace {

constexpr std::size_t kMostWeighings = 16;
constexpr std::int64_t kLargestWeight = 1'000'000;
constexpr std::int64_t kMostHeldAtTheStart = 64;

// A weight for each value of a resource, and then one for each effect: what it is meant to add.
using Weighing = std::vector<std::int64_t>;

// A search that meets a new value by an effect without a weight is free to choose one. There is a weighing for each
// such choice that several threads share, in which it is 1 and the others are 0.
std::vector<Weighing> free_weighings(const Resource& resource, Effort& effort) {
  std::vector<std::vector<std::pair<std::size_t, Value>>> moves(resource.size());
  for (std::size_t effect = 0; effect < resource.effects.size(); ++effect) {
    for (const Change change : resource.effects[effect].changes) {
      moves[change.from].emplace_back(resource.size() + effect, change.to);
    }
  }
  std::vector<Weighing> weighings;
  std::vector<bool> is_weighed(resource.size() + resource.effects.size());
  is_weighed[0] = true;
  for (std::deque<Value> pending{0}; !pending.empty(); pending.pop_front()) {
    const Value from = pending.front();
    for (const auto& [effect, to] : moves[from]) {
      effort.spend(weighings.size() + 1);
      if (!is_weighed[to]) {
        const bool is_free = !is_weighed[effect] && resource.effects[effect - resource.size()].is_shared;
        if (is_free && weighings.size() < kMostWeighings) weighings.emplace_back(is_weighed.size())[effect] = 1;
        for (Weighing& one : weighings) one[to] = std::clamp(one[from] + one[effect], -kLargestWeight, kLargestWeight);
        pending.push_back(to);
      } else if (!is_weighed[effect]) {
        for (Weighing& one : weighings) one[effect] = one[to] - one[from];
      }
      is_weighed[to] = is_weighed[effect] = true;
    }
  }
  return weighings;
}

// The combinations in which each effect always adds the same, by Gaussian elimination. They know that taking two
// permits is taking one twice.
std::vector<Weighing> exact_weighings(const Resource& resource, std::vector<Weighing> weighings, Effort& effort) {
  for (std::size_t effect = 0; effect < resource.effects.size(); ++effect) {
    for (const Change change : resource.effects[effect].changes) {
      const auto error = [&](const Weighing& one) {
        return one[change.to] - one[change.from] - one[resource.size() + effect];
      };
      const auto found = std::ranges::find_if(weighings, [&](const Weighing& one) { return error(one) != 0; });
      if (found == weighings.end()) continue;
      const Weighing pivot = *found;
      weighings.erase(found);
      for (Weighing& one : weighings) {
        effort.spend(one.size());
        const std::int64_t own = error(one);
        std::int64_t divisor = 0;
        for (std::size_t at = 0; at < one.size(); ++at) {
          one[at] = one[at] * error(pivot) - pivot[at] * own;
          divisor = std::gcd(divisor, one[at]);
        }
        for (std::int64_t& weight : one) {
          weight = std::clamp(weight / std::max<std::int64_t>(divisor, 1), -kLargestWeight, kLargestWeight);
        }
      }
    }
  }
  return weighings;
}

// The least that the thread has taken on any way to each place. Nothing if it can give back without end.
std::optional<std::vector<std::int64_t>> least_taken(const System& system, const Thread& thread, ResourceId resource,
                                                     const std::vector<std::int64_t>& gains, Effort& effort) {
  std::vector<std::int64_t> taken(thread.size(), INT64_MAX);
  taken[0] = 0;
  for (std::deque<Place> pending{0}; !pending.empty(); pending.pop_front()) {
    for (std::uint32_t at = thread.starts[pending.front()]; at < thread.starts[pending.front() + 1]; ++at) {
      effort.spend();
      const ThreadMove& move = thread.moves[at];
      std::int64_t then = taken[move.from];
      for (const Use& use : system.operations[move.operation].uses) {
        if (use.resource == resource) then += gains[use.effect];
      }
      if (then < -kMostHeldAtTheStart) return std::nullopt;
      if (then >= taken[move.to]) continue;
      taken[move.to] = then;
      pending.push_back(move.to);
    }
  }
  return taken;
}

std::optional<Count> count_by(const System& system, ResourceId id, std::vector<std::int64_t> lent, Effort& effort) {
  const Resource& resource = system.resources[id];
  std::vector<std::int64_t> gains;
  for (const Effect& effect : resource.effects) {
    effort.spend(effect.changes.size());
    std::int64_t& gain = gains.emplace_back(kLargestWeight);
    for (const Change change : effect.changes) gain = std::min(gain, lent[change.to] - lent[change.from]);
  }
  if (std::ranges::max(gains) <= 0) return std::nullopt;
  Count count{std::move(lent)};
  std::int64_t at_the_start = 0;
  for (const ThreadId user : resource.users) {
    auto held = least_taken(system, system.threads[user], id, gains, effort);
    if (!held) return std::nullopt;
    const std::int64_t least = std::ranges::min(*held);
    for (std::int64_t& amount : *held) amount = amount == INT64_MAX ? 0 : amount - least;
    at_the_start += held->front();
    count.held.push_back(std::move(*held));
  }
  for (std::int64_t& amount : count.lent) amount += at_the_start;
  return count;
}

}  // namespace

std::vector<Count> find_counts(const System& system, ResourceId resource, Effort& effort) {
  const Resource& table = system.resources[resource];
  std::vector<Weighing> weighings = free_weighings(table, effort);
  std::ranges::move(exact_weighings(table, weighings, effort), std::back_inserter(weighings));
  std::vector<Count> counts;
  std::set<Weighing> tried;
  for (Weighing& lent : weighings) {
    lent.resize(table.size());
    for (int sign = 0; sign < 2; ++sign) {
      auto count = tried.insert(lent).second ? count_by(system, resource, lent, effort) : std::nullopt;
      if (count) counts.push_back(std::move(*count));
      for (std::int64_t& weight : lent) weight = -weight;
    }
  }
  return counts;
}

}  // namespace ssar::transaction
