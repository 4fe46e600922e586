#pragma once

#include <span>
#include <vector>

#include "kernel/store.h"

namespace ssar {

// One rule of an operator: its operands take these actions, or stay `idle`, and it shows a third.
struct JointMove {
  ActionId left = ActionId::idle;
  ActionId right = ActionId::idle;
  ActionId shown = ActionId::tau;
};

// For a composition or a relabelling, whose operands have these actions, sorted.
std::vector<JointMove> joint_moves(Store& store, Proc node, std::span<const ActionId> left,
                                   std::span<const ActionId> right);

}  // namespace ssar
