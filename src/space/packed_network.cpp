#include "space/packed_network.h"

#include <algorithm>

#include "base/stack.h"
#include "kernel/on_demand.h"

namespace ssar::network {

void PackedNetwork::prepare(std::uint32_t group, const Word* state) {
  guard_stack();
  for (PackedLeaf* const leader : groups[group].leaders) {
    PackedLeaf& leaf = *leader;
    const LocalState local = leaf.field.read(state);
    if (local >= leaf.rows.size()) leaf.rows.resize(local + 1);
    if (leaf.rows[local].steps.begin == 0) leaf.rows[local] = make_row(leaf, local);
    const Range children = leaf.rows[local].children;
    for (std::uint32_t at = children.begin; at < children.end; ++at) prepare(active_groups[at], state);
  }
}

Row PackedNetwork::make_row(const PackedLeaf& leaf, LocalState local) {
  Component& component = *leaf.component;
  if (!component.states[local].moves) model.components().expand(component, local);
  const auto first_step = static_cast<std::uint32_t>(steps.size());
  const auto first_child = static_cast<std::uint32_t>(active_groups.size());
  for (const LocalMove& move : component.slice(component.states[local].moves.value())) {
    const GroupId inner = model.ports[leaf.first_port + move.port].child;
    if (inner != 0 && (active_groups.size() == first_child || active_groups.back() != inner)) {
      active_groups.push_back(inner);
    }
    for (const Lead& lead : leads[leaf.first_port + move.port]) {
      budget_.tick();
      steps.push_back(make_step(leaf.field, local, move, lead));
    }
  }
  if (steps.size() > UINT32_MAX) throw LimitReached(Limit::size, "the components have too many moves");
  return {{first_step, static_cast<std::uint32_t>(steps.size())},
          {first_child, static_cast<std::uint32_t>(active_groups.size())}};
}

Step PackedNetwork::make_step(Field field, LocalState local, const LocalMove& move, const Lead& lead) const {
  static constexpr std::uint32_t kNoChange = 0;
  Step step{.flip = field.difference(local, move.target),
            .label = {lead.action, lead.unhidden.value_or(move.unhidden)},
            .answers = &kNoChange,
            .word = field.word,
            .partners = lead.partners};
  if (lead.partners == 0) return step;
  const PackedOffer& first = offers[partners[lead.partners].offer];
  if (first.answers != nullptr) {
    step.answers = first.answers;
    step.asked = first.field;
  }
  if (first.answers == nullptr || partners[lead.partners].next != 0) step.hard_from = 0;
  return step;
}

void PackedNetwork::finish_children(const PackedGroup& group, Word* state) const {
  for (const std::uint32_t parent : group.parents) {
    const PackedLeaf& leaf = group.leaves[parent];
    const LocalState local = leaf.field.read(state);
    const Component::State& own = leaf.component->states[local];
    if (own.running == kNone) continue;
    const PackedGroup& running = child(leaf, own.running);
    if (!running.parents.empty()) finish_children(running, state);
    if (!terminated(running, state)) continue;
    for (const PackedLeaf& inner : running.leaves) inner.field.change(state, inner.component->done, 0);
    leaf.field.change(state, local, own.afterwards);
  }
}

bool PackedNetwork::passes(const Word* state, CallTest& test) {
  calls_.clear();
  add_calls(groups.front(), state);
  return test.passes(calls_, budget_);
}

void PackedNetwork::add_calls(const PackedGroup& group, const Word* state) {
  guard_stack();
  for (const PackedLeaf& leaf : group.leaves) {
    const Component::State& own = leaf.component->states[leaf.field.read(state)];
    if (own.running != kNone) {
      add_calls(child(leaf, own.running), state);
      continue;
    }
    auto known = calls_of_.find(own.term);
    if (known == calls_of_.end()) {
      std::vector<std::string_view> names;
      add_running_calls(rules_, own.term, names);
      known = calls_of_.emplace(own.term, std::move(names)).first;
    }
    calls_.insert(calls_.end(), known->second.begin(), known->second.end());
  }
}

bool PackedNetwork::terminated(const PackedGroup& group, const Word* state) {
  return std::ranges::all_of(group.leaves,
                             [&](const PackedLeaf& leaf) { return leaf.field.read(state) == leaf.component->done; });
}

}  // namespace ssar::network
