#include "engine/symbolic/order.h"

#include <algorithm>
#include <numeric>
#include <set>
#include <tuple>

namespace ssar::symbolic {
namespace {

using Order = std::vector<std::uint32_t>;

Order places_in(const Order& order) {
  Order places(order.size());
  for (std::uint32_t place = 0; place < order.size(); ++place) places[order[place]] = place;
  return places;
}

class Orderer {
 public:
  Orderer(std::uint32_t count, std::vector<Meeting> meetings, Budget& budget)
      : meetings_(std::move(meetings)), meetings_of_(count), budget_(budget) {
    std::erase_if(meetings_, [](const Meeting& meeting) { return meeting.size() < 2; });
    std::ranges::sort(meetings_);
    meetings_.erase(std::unique(meetings_.begin(), meetings_.end()), meetings_.end());
    for (std::uint32_t at = 0; at < meetings_.size(); ++at) {
      for (const std::uint32_t component : meetings_[at]) meetings_of_[component].push_back(at);
    }
  }

  // The text tends to keep together what belongs together, also where no meeting shows it. So it stands unless another
  // order is clearly better.
  Order choose() {
    Order text(meetings_of_.size());
    std::iota(text.begin(), text.end(), 0);
    if (meetings_.empty()) return text;
    const Order swept = force(sweep(sweep(0).back()));
    const Order forced = force(text);
    const Order& best = span(swept) < span(forced) ? swept : forced;
    return 4 * span(best) < 3 * span(text) ? best : text;
  }

 private:
  std::uint64_t span(const Order& order) const {
    const Order places = places_in(order);
    std::uint64_t sum = 0;
    for (const Meeting& meeting : meetings_) {
      budget_.tick();
      const auto [low, high] = std::ranges::minmax(meeting, {}, [&](std::uint32_t member) { return places[member]; });
      sum += places[high] - places[low];
    }
    return sum;
  }

  // After Sloan, "An algorithm for profile and wavefront reduction of sparse matrices": next comes the neighbour of
  // those placed that leaves the fewest meetings open, and of those the one that has waited longest.
  Order sweep(std::uint32_t start) const {
    using Key = std::tuple<bool, std::int64_t, std::size_t, std::uint32_t>;  // is apart, opens, since, component
    std::vector<Key> keys;
    keys.reserve(meetings_of_.size());
    for (std::uint32_t at = 0; at < meetings_of_.size(); ++at) {
      keys.emplace_back(at != start, meetings_of_[at].size(), 0, at);
    }
    std::set<Key> waiting(keys.begin(), keys.end());
    std::vector<std::size_t> placed(meetings_.size());
    Order order;
    while (!waiting.empty()) {
      order.push_back(std::get<3>(waiting.extract(waiting.begin()).value()));
      for (const std::uint32_t meeting : meetings_of_[order.back()]) {
        ++placed[meeting];
        const int gain = (placed[meeting] == 1 ? 1 : 0) + (placed[meeting] + 1 == meetings_[meeting].size() ? 1 : 0);
        if (gain == 0) continue;
        for (const std::uint32_t member : meetings_[meeting]) {
          budget_.tick();
          if (waiting.erase(keys[member]) == 0) continue;
          const auto [is_apart, opens, since, component] = keys[member];
          waiting.insert(keys[member] = {false, opens - gain, is_apart ? order.size() : since, component});
        }
      }
    }
    return order;
  }

  // Aloul, Markov and Sakallah, "FORCE: a fast and easy-to-implement variable-ordering heuristic": each component moves
  // to the mean of the centres of its meetings.
  Order force(Order order) const {
    constexpr int kPatience = 4;
    constexpr int kMostRounds = 100;
    Order best = order;
    std::uint64_t least = span(order);
    for (int round = 0, idle = 0; round < kMostRounds && idle < kPatience; ++round, ++idle) {
      const Order places = places_in(order);
      std::vector<double> pulls(order.size());
      for (const Meeting& meeting : meetings_) {
        double centre = 0;
        for (const std::uint32_t member : meeting) centre += places[member];
        for (const std::uint32_t member : meeting) pulls[member] += centre / static_cast<double>(meeting.size());
      }
      for (std::uint32_t at = 0; at < pulls.size(); ++at) {
        pulls[at] = meetings_of_[at].empty() ? places[at] : pulls[at] / static_cast<double>(meetings_of_[at].size());
      }
      std::ranges::stable_sort(order, {}, [&](std::uint32_t component) { return pulls[component]; });
      if (const std::uint64_t sum = span(order); sum < least) std::tie(best, least, idle) = std::tuple(order, sum, 0);
    }
    return best;
  }

  std::vector<Meeting> meetings_;
  std::vector<std::vector<std::uint32_t>> meetings_of_;
  Budget& budget_;
};

}  // namespace

// Saturation works from the bottom up, and repeats least where the work of the system flows that way too.
std::vector<std::uint32_t> order_components(std::uint32_t count, std::vector<Meeting> meetings, const Meeting& starters,
                                            Budget& budget) {
  Order order = Orderer(count, std::move(meetings), budget).choose();
  const Order places = places_in(order);
  std::uint64_t height = 0;
  for (const std::uint32_t starter : starters) height += places[starter];
  if (4 * height > 3 * starters.size() * (count - 1)) std::ranges::reverse(order);
  return order;
}

}  // namespace ssar::symbolic
