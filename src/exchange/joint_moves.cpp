#include "exchange/joint_moves.h"

#include <algorithm>

#include "kernel/alphabet.h"

namespace ssar {

std::vector<JointMove> joint_moves(Store& store, Proc node, std::span<const ActionId> left,
                                   std::span<const ActionId> right) {
  constexpr ActionId kIdle = ActionId::idle;
  Actions& actions = store.actions;
  std::vector<JointMove> moves;
  const auto alone = [&](ActionId one, ActionId other) {
    const ActionId action = one == kIdle ? other : one;
    if (node.kind == ProcKind::parallel && actions.contains(node.set(), action)) return;
    moves.push_back({one, other, node.kind == ProcKind::product ? actions.pair(one, other) : action});
  };
  for (const ActionId one : left) {
    if (node.is_relabelling()) {
      if (const auto shown = relabel(store, node, one)) moves.push_back({one, kIdle, *shown});
      continue;
    }
    alone(one, kIdle);
    if (node.kind == ProcKind::product) {
      for (const ActionId other : right) moves.push_back({one, other, actions.pair(one, other)});
    } else if (node.kind == ProcKind::ccs) {
      const auto partner = actions.known_co(one);
      if (partner && std::ranges::binary_search(right, *partner)) moves.push_back({one, *partner, ActionId::tau});
    } else if (actions.contains(node.set(), one) && std::ranges::binary_search(right, one)) {
      moves.push_back({one, one, one});
    }
  }
  for (const ActionId other : right) alone(kIdle, other);
  return moves;
}

}  // namespace ssar
