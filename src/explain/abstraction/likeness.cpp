#include "explain/abstraction/likeness.h"

#include <algorithm>
#include <set>
#include <string_view>

namespace ssar::abstraction {
namespace {

using Joints = std::set<std::pair<std::string_view, std::vector<std::pair<std::uint32_t, std::string_view>>>>;

Joints joints_of(const Listing& listing) {
  Joints joints;
  for (const verify::PlainNetwork::Joint& joint : listing.network.joints) {
    Joints::value_type entry{listing.store.actions.label(joint.shown), {}};
    for (const auto share : joint.shares)
      entry.second.emplace_back(share.component, listing.store.actions.label(share.action));
    joints.insert(std::move(entry));
  }
  return joints;
}

// Splits the states of both by their moves until no block splits. The two are in different stores, so it goes by
// labels.
bool are_bisimilar(const Listing& one, const Listing& other, std::size_t component, Budget& budget) {
  std::vector<std::vector<std::pair<std::string_view, std::size_t>>> moves;
  std::vector<std::size_t> blocks;
  std::size_t offset = 0;
  for (const Listing* listing : {&one, &other}) {
    const verify::PlainNetwork::Component& table = listing->network.components[component];
    offset = blocks.size();
    blocks.insert(blocks.end(), table.terminated.begin(), table.terminated.end());
    moves.resize(blocks.size());
    for (const auto& [action, pairs] : table.transitions) {
      for (const auto& [from, to] : pairs)
        moves[offset + from].emplace_back(listing->store.actions.label(action), offset + to);
    }
  }
  for (std::size_t count = 0; blocks[0] == blocks[offset];) {
    std::map<std::pair<std::size_t, std::set<std::pair<std::string_view, std::size_t>>>, std::size_t> numbers;
    std::vector<std::size_t> finer;
    for (std::size_t state = 0; state < blocks.size(); ++state) {
      budget.tick();
      std::set<std::pair<std::string_view, std::size_t>> signature;
      for (const auto& [label, target] : moves[state]) signature.emplace(label, blocks[target]);
      finer.push_back(numbers.try_emplace({blocks[state], std::move(signature)}, numbers.size()).first->second);
    }
    if (std::exchange(count, numbers.size()) == numbers.size()) return true;
    blocks = std::move(finer);
  }
  return false;
}

// Most components come back state for state.
bool are_equal(const Listing& one, const Listing& other, std::size_t component) {
  const auto by_label = [&](const Listing& listing) {
    std::map<std::string_view, verify::PlainNetwork::Pairs> table;
    for (const auto& [action, pairs] : listing.network.components[component].transitions)
      table[listing.store.actions.label(action)] = pairs;
    return table;
  };
  return one.network.components[component].terminated == other.network.components[component].terminated &&
         by_label(one) == by_label(other);
}

}  // namespace

Listing::Listing(Store& terms, ProcId process, Budget& budget)
    : store(terms), network({terms, Claim{}, {}, process, FormulaId::truth, Verdict::holds, budget}, process) {}

bool are_alike(const Listing& one, const Listing& other, Budget& budget) {
  if (one.network.components.size() != other.network.components.size() || joints_of(one) != joints_of(other))
    return false;
  for (std::size_t at = 0; at < one.network.components.size(); ++at) {
    if (!are_equal(one, other, at) && !are_bisimilar(one, other, at, budget)) return false;
  }
  return true;
}

}  // namespace ssar::abstraction
