#include "engine/compose/division_order.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <set>
#include <tuple>

namespace ssar::compose {
namespace {

// Greedy. A component that is tied to those already taken constrains them, while an unrelated one multiplies the
// equations by its states. Among the tied ones it takes the one that leaves the fewest synchronisations open.
class OrderChooser {
 public:
  OrderChooser(std::size_t components, const std::vector<Synchronisation>& joints, const Equations& formula,
               Budget& budget)
      : joints_(joints), budget_(budget), merits_(components), shared_(components) {
    absl::flat_hash_map<Event, std::size_t> class_size;
    for (const std::vector<Event>& events : formula.labels) {
      for (const Event event : events) class_size[event] = events.size();
    }
    for (const Synchronisation& joint : joints) {
      missing_.push_back(joint.shares.size());
      if (joint.shown == kEnd) continue;
      const auto size = class_size.find(joint.shown);
      for (const Share& share : joint.shares) {
        Merit& merit = merits_[share.component];
        if (size != class_size.end()) merit.smallest_class = std::min(merit.smallest_class, size->second);
        if (joint.shares.size() == 1) continue;
        ++merit.opens;
        shared_[share.component].push_back(missing_.size() - 1);
      }
    }
  }

  std::vector<std::uint32_t> choose(const std::vector<std::uint32_t>& last) {
    for (std::uint32_t at = 0; at < merits_.size(); ++at) waiting_.insert(key(at));
    for (const std::uint32_t component : last) waiting_.erase(key(component));
    std::vector<std::uint32_t> order;
    while (!waiting_.empty()) {
      order.push_back(std::get<std::uint32_t>(waiting_.extract(waiting_.begin()).value()));
      for (const std::size_t joint : shared_[order.back()]) take_share(joint);
    }
    return order;
  }

 private:
  struct Merit {
    bool is_tied = false;
    std::int64_t opens = 0;                 // less those that it closes
    std::size_t smallest_class = SIZE_MAX;  // of the formula's labels that it has a share in
  };
  using Key = std::tuple<bool, std::int64_t, std::size_t, std::int64_t, std::uint32_t>;

  Key key(std::uint32_t component) const {
    const Merit& merit = merits_[component];
    return {!merit.is_tied, merit.is_tied ? merit.opens : 0, merit.smallest_class, merit.opens, component};
  }

  void take_share(std::size_t joint) {
    const std::vector<Share>& shares = joints_[joint].shares;
    const bool opened = missing_[joint]-- == shares.size();
    const int gain = (opened ? 1 : 0) + (missing_[joint] == 1 ? 1 : 0);
    if (gain == 0) return;
    for (const Share& share : shares) {
      budget_.tick();
      if (waiting_.erase(key(share.component)) == 0) continue;
      merits_[share.component].is_tied = true;
      merits_[share.component].opens -= gain;
      waiting_.insert(key(share.component));
    }
  }

  const std::vector<Synchronisation>& joints_;
  Budget& budget_;
  std::vector<Merit> merits_;
  std::vector<std::vector<std::size_t>> shared_;  // for each component, its synchronisations with others
  std::vector<std::size_t> missing_;              // for each synchronisation, the shares not yet taken
  std::set<Key> waiting_;
};

}  // namespace

std::vector<Synchronisation> synchronisations_of(const network::Network& network, Budget& budget) {
  std::vector<Synchronisation> joints;
  for (const network::SynchronisationVector& vector : network.vectors(budget)) {
    Synchronisation& joint = joints.emplace_back(Synchronisation{index(vector.action)});
    for (const network::PortId port : vector.ports) {
      joint.shares.push_back({network.ports[port].leaf, index(network.ports[port].action)});
    }
  }
  Synchronisation& end = joints.emplace_back();
  for (std::uint32_t at = 0; at < network.leaves.size(); ++at) end.shares.push_back({at, kEnd});
  return joints;
}

std::vector<std::uint32_t> division_order(std::size_t components, const std::vector<Synchronisation>& joints,
                                          const Equations& formula, const std::vector<std::uint32_t>& last,
                                          Budget& budget) {
  return OrderChooser(components, joints, formula, budget).choose(last);
}

}  // namespace ssar::compose
