#pragma once

#include <vector>

#include "kernel/action.h"

namespace ssar {

// The states of one state space, numbered from 0 as they are found.
enum class StateId : std::uint32_t {};

struct Move {
  ActionId action = ActionId::tau;
  ActionId unhidden = ActionId::tau;  // the action before a `hide` made it tau; else the same as `action`
  StateId target{};

  auto operator<=>(const Move&) const = default;
};

// A run from the initial state: `prefix`, then `loop` for ever, if there is one. The targets belong to the state space
// that the run was found in, and mean nothing in a lifted run.
struct Trace {
  std::vector<Move> prefix;
  std::vector<Move> loop;
  bool truncated = false;
};

}  // namespace ssar
