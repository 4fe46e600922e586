#include "engine/symbolic/model.h"

#include <map>
#include <numeric>

#include "base/assertion.h"
#include "base/stack.h"
#include "engine/symbolic/order.h"
#include "network/network.h"

namespace ssar::symbolic {
namespace {

using network::Component;
using network::LeafId;
using network::Offer;

std::vector<Value> sizes_by_level(const network::Network& network, const std::vector<LeafId>& order) {
  std::vector<Value> sizes{1};
  for (const LeafId leaf : order) sizes.push_back(static_cast<Value>(network.leaves[leaf].table->states.size()));
  return sizes;
}

class Encoder {
 public:
  Encoder(const network::Network& network, const std::vector<LeafId>& order, Budget& budget)
      : network_(network),
        budget_(budget),
        model_{order, {sizes_by_level(network, order), budget}},
        relations_(model_.relations),
        levels_(order.size()),
        of_ports_(network.ports.size()),
        of_offers_(network.offers.size()) {
    for (std::size_t at = 0; at < order.size(); ++at) levels_[order[at]] = static_cast<Level>(at + 1);
  }

  Model run() {
    for (LeafId leaf = 0; leaf < network_.leaves.size(); ++leaf) encode_ports(leaf);
    for (const auto& [action, offers] : network_.interface.by_action) {
      for (const network::OfferId offer : offers) {
        for (const Way way : ways_of(offer)) model_.events.push_back({action, way.unhidden, way.relation});
      }
    }
    model_.ended = ending_of(0).has_ended;
    return std::move(model_);
  }

 private:
  struct Way {
    ActionId unhidden;
    Relation relation;
  };
  using Ways = std::vector<Way>;
  // On the leaves of one group.
  struct Ending {
    Relation has_ended = kStay;  // these two keep the state
    Relation goes_on = kNever;
    Relation starts_again = kStay;  // from the end to zero
  };

  const Component& table(LeafId leaf) const { return *network_.leaves[leaf].table; }

  void encode_ports(LeafId leaf) {
    std::map<std::pair<network::Port, ActionId>, std::vector<Edge>> edges;
    const Component& component = table(leaf);
    for (Value state = 0; state < component.states.size(); ++state) {
      for (const network::LocalMove& move : component.slice(component.states[state].moves.value_or(network::Range{}))) {
        budget_.tick();
        edges[{move.port, move.unhidden}].push_back({state, move.target});
      }
    }
    for (auto& [key, members] : edges) {
      of_ports_[network_.leaves[leaf].ports.begin + key.first].push_back(
          {key.second, relations_.make(levels_[leaf], std::move(members))});
    }
  }

  const Ways& ways_of(network::OfferId id) {
    guard_stack();
    const Offer& offer = network_.offers[id];
    if (offer.kind == Offer::Kind::port) return of_ports_[offer.port];
    if (of_offers_[id]) return *of_offers_[id];
    Ways ways;
    if (offer.kind == Offer::Kind::any) {
      for (const network::OfferId part : offer.parts) std::ranges::copy(ways_of(part), std::back_inserter(ways));
    } else {
      ways = offer.kind == Offer::Kind::all ? joint_ways(offer) : nested_ways(offer);
    }
    return of_offers_[id].emplace(std::move(ways));
  }

  // Saturation gains from events that are apart, but their number can be exponential where that of the nodes is not.
  Ways joint_ways(const Offer& offer) {
    constexpr std::size_t kMostApart = 1024;
    std::vector<Ways> factors;
    std::size_t count = 1;
    for (const network::OfferId part : offer.parts) {
      factors.push_back(ways_of(part));
      count = std::min(count * factors.back().size(), kMostApart + 1);
    }
    if (count == 0) return {};
    std::ranges::sort(factors, {}, [&](const Ways& ways) { return relations_.top(ways.front().relation); });
    Ways joint{{offer.unhidden, kStay}};
    for (Ways& factor : factors) {
      if (count > kMostApart) factor = {{offer.unhidden, union_of(std::move(factor))}};
      Ways longer;
      for (const Way known : joint) {
        for (const Way way : factor)
          longer.push_back({offer.unhidden, relations_.compose(known.relation, way.relation)});
      }
      joint = std::move(longer);
    }
    return joint;
  }

  Relation union_of(Ways ways) {
    std::ranges::sort(ways, {}, [&](Way way) { return relations_.top(way.relation); });
    Relation all = kNever;
    for (const Way way : ways) all = relations_.unite(all, way.relation);
    return all;
  }

  // Each move of the child either leaves it running, or ends it and takes the parent on.
  Ways nested_ways(const Offer& offer) {
    const network::LeafPort port = network_.ports[network_.offers[offer.parts.front()].port];
    const Component& parent = table(port.leaf);
    std::vector<Edge> running;
    std::vector<Edge> finished;
    for (Value state = 0; state < parent.states.size(); ++state) {
      for (const network::LocalMove& move : parent.moves_on(state, port.port)) {
        SSAR_ASSERT(parent.states[move.target].running == port.port, "a child has moved and is not running");
        running.push_back({state, move.target});
        finished.push_back({state, parent.states[move.target].afterwards});
      }
    }
    const Relation runs = relations_.make(levels_[port.leaf], std::move(running));
    const Relation finishes = relations_.make(levels_[port.leaf], std::move(finished));
    const Ending ending = ending_of(port.child);
    Ways ways;
    const auto add = [&](Way way, Relation child, Relation own) {
      const Relation whole = relations_.compose(relations_.compose(way.relation, child), own);
      if (whole != kNever) ways.push_back({way.unhidden, whole});
    };
    for (const Way way : ways_of(offer.parts.back())) {
      const bool may_end = may_end_group(way.relation, port.child);
      add(way, may_end ? ending.goes_on : kStay, runs);
      if (may_end) add(way, ending.starts_again, finishes);
    }
    return ways;
  }

  // By its top level alone, which saves a walk through the group for most moves.
  bool may_end_group(Relation relation, network::GroupId group) const {
    if (relation == kStay) return true;
    const LeafId leaf = model_.leaves[relations_.top(relation) - 1];
    return network_.leaves[leaf].group != group ||
           std::ranges::count(relations_.edges(relation), table(leaf).done, &Edge::to) > 0;
  }

  Ending ending_of(network::GroupId group) {
    if (const auto known = endings_.find(group); known != endings_.end()) return known->second;
    std::vector<LeafId> leaves = network_.groups[group].leaves;
    std::ranges::sort(leaves, {}, [&](LeafId leaf) { return levels_[leaf]; });
    Ending ending;
    for (const LeafId leaf : leaves) {
      const Level level = levels_[leaf];
      const Value done = table(leaf).done;
      if (done == network::kNone) return endings_[group] = {kNever, kStay, kNever};
      std::vector<Edge> going(relations_.size(level));
      for (Value at = 0; at < going.size(); ++at) going[at] = {at, at, at == done ? ending.goes_on : kStay};
      ending = {relations_.make(level, {{done, done, ending.has_ended}}), relations_.make(level, std::move(going)),
                relations_.make(level, {{done, 0, ending.starts_again}})};
    }
    return endings_[group] = ending;
  }

  const network::Network& network_;
  Budget& budget_;
  Model model_;
  Relations& relations_;
  std::vector<Level> levels_;  // by leaf
  std::vector<Ways> of_ports_;
  std::vector<std::optional<Ways>> of_offers_;
  std::map<network::GroupId, Ending> endings_;
};

// A parent takes part in each move of its child. Above the child, it would be the top of them all.
std::vector<LeafId> with_parents_below(const network::Network& network, const std::vector<LeafId>& order) {
  std::vector<LeafId> mended;
  std::vector<bool> is_placed(order.size());
  for (LeafId leaf : order) {
    const auto first = std::ssize(mended);
    for (; leaf != network::kNone && !is_placed[leaf]; leaf = network.groups[network.leaves[leaf].group].parent) {
      is_placed[leaf] = true;
      mended.push_back(leaf);
    }
    std::reverse(mended.begin() + first, mended.end());
  }
  return mended;
}

}  // namespace

// Once in the order of the text, to see who meets whom.
Model encode(const network::Network& network, Budget& budget) {
  std::vector<LeafId> text(network.leaves.size());
  std::iota(text.begin(), text.end(), 0);
  Model model = Encoder(network, text, budget).run();
  std::vector<Meeting> meetings;
  Meeting starters;
  Vector state(text.size() + 1);
  for (const Event& event : model.events) {
    Meeting& meeting = meetings.emplace_back(model.relations.support(event.relation));
    for (std::uint32_t& member : meeting) --member;
    if (!model.relations.find_successor(event.relation, state, [] { return true; })) continue;
    for (const LeafId member : meeting) state[member + 1] = 0;
    starters.insert(starters.end(), meeting.begin(), meeting.end());
  }
  const std::vector<LeafId> order = with_parents_below(
      network, order_components(static_cast<LeafId>(text.size()), std::move(meetings), starters, budget));
  if (order == text) return model;
  return Encoder(network, order, budget).run();
}

}  // namespace ssar::symbolic
