#pragma once

#include "base/limits.h"
#include "kernel/store.h"

// A long row of parallels as a balanced tree, so that a move of the plain rules makes log n new terms, not n.
//
// The two have the same states, and each state has the same moves in the same order, so evidence about one is evidence
// about the other. A row is regrouped in two cases:
// - `||{…}`, where each action is either synchronised among all operands that have it or in no set above any of them.
//   A move is then one operand's own, or one of each operand that has the action, and under any brackets the moves are
//   in the lexicographic order of those operands and their moves.
// - `|`, where an action and its co-action have one operand each, if they both occur. A move has one partner then, and
//   so one place in the order. A `restrict` around the row is also put around each part that has all the operands with
//   one of its actions, which blocks only what would be blocked anyway.
namespace ssar {

// For a normal term; the result is normal too. A row of fewer than `least_operands` stays as it is.
ProcId balanced(Store& store, ProcId state, Budget& budget, std::size_t least_operands = 32);

// The state of `original` that a state of `balanced(original)`, which is `regrouped`, stands for.
ProcId unbalanced(Processes& processes, ProcId original, ProcId regrouped, ProcId state, Budget& budget);

}  // namespace ssar
