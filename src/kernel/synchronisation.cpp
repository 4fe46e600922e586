#include "kernel/synchronisation.h"

#include <algorithm>

#include "base/assertion.h"
#include "base/limits.h"

namespace ssar {
namespace {

using Partners = Treatment::Partners;

Shown renamed(Actions& actions, const Renaming& renaming, ActionId action) {
  const bool is_co = actions[action].is_co;
  const ActionId plain = is_co ? actions.co(action) : action;
  Shown shown;
  auto pair = std::ranges::lower_bound(renaming, plain, {}, &Renaming::value_type::first);
  for (; pair != renaming.end() && pair->first == plain; ++pair) {
    shown.push_back(is_co ? actions.co(pair->second) : pair->second);
  }
  if (shown.empty()) shown.push_back(action);
  return shown;
}

ActionId shown_together(Actions& actions, Partners partners, ActionId left, ActionId right) {
  switch (partners) {
    case Partners::same: return left;
    case Partners::co_action: return ActionId::tau;
    case Partners::any: return actions.pair(left, right);
    case Partners::none: break;
  }
  SSAR_FAIL("two moves were joined that do not meet");
}

}  // namespace

Treatment treat(Store& store, Proc node, Side side, ActionId action) {
  Actions& actions = store.actions;
  const auto listed = [&](ActionId member) { return actions.contains(node.set(), member); };
  const auto passes_if = [&](bool passes) { return passes ? Treatment{{action}} : Treatment{}; };
  switch (node.kind) {
    case ProcKind::parallel: return listed(action) ? Treatment{{}, Partners::same, action} : Treatment{{action}};
    case ProcKind::ccs:
      if (action == ActionId::tau || actions[action].pair) return {{action}};
      return {{action}, Partners::co_action, actions.known_co(action).value_or(ActionId::idle)};
    case ProcKind::product:
      return {{side == Side::left ? actions.pair(action, ActionId::idle) : actions.pair(ActionId::idle, action)},
              Partners::any};
    case ProcKind::hide: return {{listed(action) ? ActionId::tau : action}};
    case ProcKind::restrict: return passes_if(!listed(action) && !listed(actions.known_co(action).value_or(action)));
    case ProcKind::only: return passes_if(listed(action));
    case ProcKind::rename: return {renamed(actions, store.processes[node.renaming()], action)};
    case ProcKind::done:
    case ProcKind::stop:
    case ProcKind::action:
    case ProcKind::call:
    case ProcKind::hole:
    case ProcKind::choice:
    case ProcKind::sequence:
    case ProcKind::external:
    case ProcKind::interrupt:
    case ProcKind::timeout:
    case ProcKind::exception:
    case ProcKind::prioritise:
    case ProcKind::chase: break;
  }
  SSAR_FAIL("an operator that is not static was asked how it synchronises");
}

Shown synchronise(Store& store, Proc node, ActionId left, ActionId right) {
  if (left == ActionId::idle) return right == ActionId::idle ? Shown{} : treat(store, node, Side::right, right).alone;
  Treatment treatment = treat(store, node, Side::left, left);
  if (right == ActionId::idle) return std::move(treatment.alone);
  return treatment.meets(right) ? Shown{shown_together(store.actions, treatment.partners, left, right)} : Shown{};
}

std::vector<JointMove> joint_moves(Store& store, Proc node, std::span<const ActionId> left,
                                   std::span<const ActionId> right) {
  constexpr std::size_t kMostPairs = 1'000'000;
  std::vector<JointMove> moves;
  for (const ActionId one : left) {
    const Treatment treatment = treat(store, node, Side::left, one);
    for (const ActionId shown : treatment.alone) moves.push_back({one, ActionId::idle, shown});
    std::span<const ActionId> partners = right;
    if (treatment.partners != Partners::any) {
      const auto [first, last] = std::equal_range(right.begin(), right.end(), treatment.partner);
      partners = {first, last};
    } else if (left.size() * right.size() > kMostPairs) {
      throw LimitReached(Limit::size, "a product has over a million actions");
    }
    for (const ActionId other : partners) {
      moves.push_back({one, other, shown_together(store.actions, treatment.partners, one, other)});
    }
  }
  for (const ActionId other : right) {
    for (const ActionId shown : treat(store, node, Side::right, other).alone) {
      moves.push_back({ActionId::idle, other, shown});
    }
  }
  return moves;
}

std::optional<SetId> scope_of(Store& store, Proc node) {
  return node.op().is(Operator::local) ? std::optional(named_actions(store, node)) : std::nullopt;
}

SetId named_actions(Store& store, Proc node) {
  std::vector<ActionId> sources;
  switch (node.op().detail) {
    case ProcDetail::set: return node.set();
    case ProcDetail::renaming:
      for (const auto& [from, to] : store.processes[node.renaming()]) sources.push_back(from);
      return store.actions.set(std::move(sources));
    case ProcDetail::none:
    case ProcDetail::action:
    case ProcDetail::definition:
    case ProcDetail::hole:
    case ProcDetail::branches: break;
  }
  return SetId::empty;
}

}  // namespace ssar
