#pragma once

#include <absl/container/inlined_vector.h>

#include <optional>
#include <span>
#include <vector>

#include "kernel/store.h"

// What the static operators do with the actions of their operands: a synchronisation algebra, in the sense of Winskel,
// "Synchronisation Trees". `treat` states it, and all else derives from that. An operand that does not move is `idle`.
namespace ssar {

// None where a move is blocked, and several only under a renaming that is a relation.
using Shown = absl::InlinedVector<ActionId, 2>;

enum class Side : std::uint8_t { left, right };

struct Treatment {
  enum class Partners : std::uint8_t {
    none,
    same,       // and the two show that action
    co_action,  // and the two show tau
    any,        // and the two show their pair
  };

  Shown alone;                         // what the operator shows if the other operand idles
  Partners partners = Partners::none;  // with which moves of the other operand it also goes together
  ActionId partner = ActionId::idle;   // the action of those; idle for `any`, and for a co-action that nothing has

  bool meets(ActionId other) const { return partners == Partners::any || other == partner; }
};

// How a static operator treats an action of one operand.
Treatment treat(Store& store, Proc node, Side side, ActionId action);

// What it shows when its operands do these actions at once.
Shown synchronise(Store& store, Proc node, ActionId left, ActionId right);
inline Shown relabel(Store& store, Proc node, ActionId action) { return treat(store, node, Side::left, action).alone; }

// One rule of an operator: its operands do two actions, and it shows a third.
struct JointMove {
  ActionId left = ActionId::idle;
  ActionId right = ActionId::idle;
  ActionId shown = ActionId::tau;

  // One operand moves, and the operator shows just that.
  bool passes() const { return left == ActionId::idle ? right == shown : right == ActionId::idle && left == shown; }
  // Whether the move keeps its operand's TermMove::unhidden. Else that is the action that it shows.
  bool keeps_origin(Proc node) const { return passes() || node.kind == ProcKind::hide; }
  ActionId origin(Proc node, ActionId of_left, ActionId of_right) const {
    if (!keeps_origin(node)) return shown;
    return left == ActionId::idle ? of_right : of_left;
  }
};

// All rules for operands with these actions, which are sorted. A product with too many is a LimitReached.
std::vector<JointMove> joint_moves(Store& store, Proc node, std::span<const ActionId> left,
                                   std::span<const ActionId> right);

// Outside this set and its co-actions every action passes, and may at most meet one partner besides. Nothing if the
// operator has no such set.
std::optional<SetId> scope_of(Store& store, Proc node);
// The set of an operator, or the actions that it renames.
SetId named_actions(Store& store, Proc node);

}  // namespace ssar
