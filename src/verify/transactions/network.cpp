#include "verify/transactions/network.h"

#include <algorithm>

#include "base/stack.h"
#include "kernel/synchronisation.h"
#include "verify/states.h"
#include "verify/steps/operands.h"

namespace ssar::verify {
namespace {

using Shares = std::vector<PlainNetwork::Share>;
using Ways = std::map<ActionId, std::vector<Shares>>;

Ways add_component(const Obligation& obligation, ProcId term, std::vector<PlainNetwork::Component>& components) {
  PlainSystem system(obligation);
  system.add(term);
  const auto number = static_cast<std::uint32_t>(components.size());
  PlainNetwork::Component& component = components.emplace_back();
  for (std::size_t count = system.explore(); component.terminated.size() < count;) {
    const auto state = static_cast<PlainSystem::State>(component.terminated.size());
    component.terminated.push_back(system.terminated(state));
    for (const auto& [action, target] : system.edges(state)) component.transitions[action].emplace_back(state, target);
  }
  Ways ways;
  for (auto& [action, pairs] : component.transitions) {
    std::ranges::sort(pairs);
    ways[action] = {{{number, action}}};
  }
  return ways;
}

Ways add_operand(const Obligation& obligation, ProcId term, std::vector<PlainNetwork::Component>& components) {
  guard_stack();
  const Processes& processes = obligation.store.processes;
  term = behind_calls(obligation.store, term, obligation.budget);
  const Proc node = processes[term];
  if (!node.is_static()) return add_component(obligation, term, components);
  Ways left = add_operand(obligation, node.left, components);
  Ways right = node.is_composition() ? add_operand(obligation, node.right, components) : Ways{};
  const auto actions_of = [](const Ways& ways) {
    std::vector<ActionId> actions;
    for (const auto& entry : ways) actions.push_back(entry.first);
    return actions;
  };
  const std::vector<JointMove> rules = joint_moves(obligation.store, node, actions_of(left), actions_of(right));
  left[ActionId::idle] = right[ActionId::idle] = {Shares{}};
  Ways ways;
  for (const JointMove& rule : rules) {
    for (const Shares& one : left.at(rule.left)) {
      for (const Shares& other : right.at(rule.right)) {
        obligation.budget.tick();
        Shares& both = ways[rule.shown].emplace_back(one);
        both.insert(both.end(), other.begin(), other.end());
      }
    }
  }
  return ways;
}

}  // namespace

PlainNetwork::PlainNetwork(const Obligation& obligation, ProcId process) {
  for (auto& [action, ways] : add_operand(obligation, process, components)) {
    for (Shares& shares : ways) joints.push_back({action, std::move(shares)});
  }
  const Prospect possible = prospect(State(components.size()), obligation.budget);
  for (std::size_t at = 0; at < components.size(); ++at) {
    for (auto& entry : components[at].transitions) {
      std::erase_if(entry.second, [&](const auto& pair) { return !possible.states[at][pair.first]; });
    }
  }
  std::vector<Joint> all = std::exchange(joints, {});
  for (std::size_t at = 0; at < all.size(); ++at) {
    if (!possible.joints[at]) continue;
    if (shown.empty() || shown.back() != all[at].shown) shown.push_back(all[at].shown);
    joints.push_back(std::move(all[at]));
  }
}

std::vector<PlainNetwork::Local> PlainNetwork::targets(const Pairs& pairs, Local from) {
  std::vector<Local> found;
  auto pair = std::lower_bound(pairs.begin(), pairs.end(), std::pair(from, Local{0}));
  for (; pair != pairs.end() && pair->first == from; ++pair) found.push_back(pair->second);
  return found;
}

bool PlainNetwork::is_enabled(const Joint& joint, const State& state) const {
  return std::ranges::none_of(joint.shares,
                              [&](Share share) { return targets(pairs(share), state[share.component]).empty(); });
}

PlainNetwork::Prospect PlainNetwork::prospect(const State& state, Budget& budget) const {
  Prospect result{{}, std::vector<bool>(joints.size())};
  for (std::size_t at = 0; at < components.size(); ++at) {
    result.states.emplace_back(components[at].terminated.size())[state[at]] = true;
  }
  const auto is_ready = [&](Share share) {
    return std::ranges::any_of(pairs(share),
                               [&](const auto& pair) { return result.states[share.component][pair.first]; });
  };
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    for (std::size_t at = 0; at < joints.size(); ++at) {
      budget.tick();
      if (!std::ranges::all_of(joints[at].shares, is_ready)) continue;
      result.joints[at] = true;
      for (const Share share : joints[at].shares) {
        std::vector<bool>& reached = result.states[share.component];
        for (const auto& [from, to] : pairs(share)) {
          if (reached[from] && !reached[to]) reached[to] = has_grown = true;
        }
      }
    }
  }
  return result;
}

}  // namespace ssar::verify
