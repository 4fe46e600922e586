#include "carry/replacement/signature.h"

#include <algorithm>

#include "kernel/on_demand.h"

namespace ssar {

PairSignature::PairSignature(Store& store, ProcId old_one, ProcId new_one, Budget& budget) : store_(store) {
  if (!spell(old_one, budget) || !spell(new_one, budget)) key_.clear();
}

// An action and its co-action get neighbouring numbers, as the operators treat them as a pair.
ActionId PairSignature::number_of(ActionId action) {
  if (action == ActionId::tau) return action;
  const bool is_co = store_.actions[action].is_co;
  const ActionId plain = is_co ? store_.actions.co(action) : action;
  const auto [entry, is_new] = positions_.try_emplace(plain, static_cast<std::uint32_t>(actions_.size()));
  if (is_new) actions_.push_back(plain);
  return id_at<ActionId>(2 * (std::size_t{entry->second} + 1) + (is_co ? 1 : 0));
}

ActionId PairSignature::action_of(ActionId number) const {
  if (number == ActionId::tau) return number;
  const ActionId plain = actions_.at(index(number) / 2 - 1);
  return index(number) % 2 == 0 ? plain : store_.actions.co(plain);
}

// The leaves come first, so that the order of the ids in a set matters only for members that no leaf has.
bool PairSignature::spell(ProcId root, Budget& budget) {
  const Processes& processes = store_.processes;
  if (find_on_demand(processes, root)) return false;
  const std::vector<ProcId> terms = subterms(processes, root);
  absl::flat_hash_map<ProcId, std::uint32_t> numbers;
  for (const ProcId term : terms) {
    budget.tick();
    // A product makes labels out of labels.
    if (processes[term].kind == ProcKind::product) return false;
    if (processes[term].kind == ProcKind::action) number_of(processes[term].action());
    numbers.emplace(term, static_cast<std::uint32_t>(numbers.size()));
  }
  key_.push_back(static_cast<std::uint32_t>(terms.size()));
  for (const ProcId term : terms) {
    budget.tick();
    const std::vector<ProcId> children = processes.children(term);
    key_.insert(key_.end(),
                {static_cast<std::uint32_t>(processes[term].kind), static_cast<std::uint32_t>(children.size())});
    for (const ProcId child : children) key_.push_back(numbers.at(child));
    spell_detail(processes[term]);
  }
  return true;
}

void PairSignature::spell_detail(Proc node) {
  std::vector<std::pair<ActionId, ActionId>> entries;
  const auto add = [&](ActionId one, ActionId other) {
    const ActionId first = number_of(one);
    entries.emplace_back(first, number_of(other));
  };
  switch (node.op().detail) {
    case ProcDetail::action: add(node.action(), ActionId::tau); break;
    case ProcDetail::set:
      for (const ActionId member : store_.actions.members(node.set())) add(member, ActionId::tau);
      break;
    case ProcDetail::renaming:
      for (const auto& [from, to] : store_.processes[node.renaming()]) add(from, to);
      break;
    case ProcDetail::none:
    case ProcDetail::definition:
    case ProcDetail::hole:
    case ProcDetail::branches: return;
  }
  std::ranges::sort(entries);
  key_.push_back(static_cast<std::uint32_t>(entries.size()));
  for (const auto& [one, other] : entries) key_.insert(key_.end(), {index(one), index(other)});
}

}  // namespace ssar
