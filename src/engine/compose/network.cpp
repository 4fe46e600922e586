#include "engine/compose/network.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "base/stack.h"
#include "kernel/alphabet.h"

namespace ssar::compose {
namespace {

class NetworkBuilder {
 public:
  NetworkBuilder(Store& store, Budget& budget) : store_(store), budget_(budget) {}

  Network build(ProcId process) {
    for (auto& [action, ways] : offers(process)) {
      for (Way& way : ways) network_.synchronisations.push_back({index(action), std::move(way)});
    }
    Synchronisation& end = network_.synchronisations.emplace_back();
    for (std::uint32_t at = 0; at < network_.components.size(); ++at) end.shares.push_back({at, kEnd});
    return std::move(network_);
  }

 private:
  using Way = std::vector<Share>;
  using Offers = std::map<ActionId, std::vector<Way>>;

  Offers offers(ProcId process) {
    guard_stack();
    ProcId body = process;
    while (store_.processes[body].kind == ProcKind::call) body = store_.processes.body(body);
    const Proc node = store_.processes[body];
    if (!node.is_relabelling() && !node.is_composition()) return component(process);
    Offers left = offers(node.left);
    if (node.is_relabelling()) return relabelled(node, left);
    Offers right = offers(node.right);
    if (node.kind == ProcKind::product) return product(std::move(left), std::move(right));
    node.kind == ProcKind::ccs ? add_handshakes(left, right) : synchronise(node.set(), left, right);
    for (auto& [action, ways] : right) append(left[action], std::move(ways));
    return left;
  }

  Offers component(ProcId process) {
    const auto [known, is_new] = alphabets_.try_emplace(process);
    if (is_new) known->second = alphabet(store_, process);
    const auto number = static_cast<std::uint32_t>(network_.components.size());
    network_.components.push_back(process);
    Offers own;
    for (const ActionId action : store_.actions.members(known->second)) own[action] = {{{number, index(action)}}};
    count_shares(own.size() + 1);
    return own;
  }

  Offers relabelled(Proc node, Offers& inner) {
    Offers outer;
    for (auto& [action, ways] : inner) {
      budget_.tick();
      if (const auto shown = relabel(store_, node, action)) append(outer[*shown], std::move(ways));
    }
    return outer;
  }

  // Leaves the joint moves in `left`.
  void synchronise(SetId set, Offers& left, Offers& right) {
    for (const ActionId action : store_.actions.members(set)) {
      budget_.tick();
      const auto one = left.extract(action);
      const auto other = right.extract(action);
      if (one && other) left[action] = together(one.mapped(), other.mapped());
    }
  }

  void add_handshakes(Offers& left, const Offers& right) {
    for (const auto& [action, ways] : right) {
      const auto partner = store_.actions.known_co(action);
      if (partner && left.contains(*partner)) append(left[ActionId::tau], together(left[*partner], ways));
    }
  }

  Offers product(Offers left, Offers right) {
    left[ActionId::idle] = right[ActionId::idle] = {Way{}};
    Offers pairs;
    for (const auto& [one, left_ways] : left) {
      for (const auto& [other, right_ways] : right) {
        if (one == ActionId::idle && other == ActionId::idle) continue;
        append(pairs[store_.actions.pair(one, other)], together(left_ways, right_ways));
      }
    }
    return pairs;
  }

  std::vector<Way> together(const std::vector<Way>& left, const std::vector<Way>& right) {
    std::vector<Way> joint;
    for (const Way& one : left) {
      for (const Way& other : right) {
        // A single way that only grows, as at a barrier, replaces the one that it came from.
        count_shares(left.size() * right.size() == 1 ? 1 : one.size() + other.size());
        Way& both = joint.emplace_back(one);
        both.insert(both.end(), other.begin(), other.end());
      }
    }
    return joint;
  }

  static void append(std::vector<Way>& ways, std::vector<Way> more) {
    ways.insert(ways.end(), std::make_move_iterator(more.begin()), std::make_move_iterator(more.end()));
  }

  void count_shares(std::size_t count) {
    constexpr std::size_t kMostShares = 10'000'000;
    budget_.tick();
    shares_ += count;
    if (shares_ > kMostShares) {
      throw LimitReached(Limit::size, "the components can move together in too many ways to list them");
    }
  }

  Store& store_;
  Budget& budget_;
  Network network_;
  absl::flat_hash_map<ProcId, SetId> alphabets_;
  std::size_t shares_ = 0;
};

// Greedy. A component that is tied to those already taken constrains them, while an unrelated one multiplies the
// equations by its states. Among the tied ones it takes the one that leaves the fewest synchronisations open.
class OrderChooser {
 public:
  OrderChooser(const Network& network, const Equations& formula, Budget& budget)
      : network_(network), budget_(budget), merits_(network.components.size()), shared_(network.components.size()) {
    absl::flat_hash_map<Event, std::size_t> class_size;
    for (const std::vector<Event>& events : formula.labels) {
      for (const Event event : events) class_size[event] = events.size();
    }
    for (const Synchronisation& joint : network.synchronisations) {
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
    const std::vector<Share>& shares = network_.synchronisations[joint].shares;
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

  const Network& network_;
  Budget& budget_;
  std::vector<Merit> merits_;
  std::vector<std::vector<std::size_t>> shared_;  // for each component, its synchronisations with others
  std::vector<std::size_t> missing_;              // for each synchronisation, the shares not yet taken
  std::set<Key> waiting_;
};

}  // namespace

Network network_of(Store& store, ProcId process, Budget& budget) {
  return NetworkBuilder(store, budget).build(process);
}

std::vector<std::uint32_t> division_order(const Network& network, const Equations& formula,
                                          const std::vector<std::uint32_t>& last, Budget& budget) {
  return OrderChooser(network, formula, budget).choose(last);
}

}  // namespace ssar::compose
