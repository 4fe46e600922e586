#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "space/state_space.h"

namespace ssar {

// A run of one component, for another to imitate.
struct Lead {
  struct Mark {
    ActionId action = ActionId::tau;
    StateId into{};  // the class of its target
  };
  std::vector<Mark> marks;
  // The class of each state of the follower. Without them, only the visible actions count.
  std::span<const StateId> classes;
  bool counts_tau = false;
  std::function<bool(StateId)> may_end = [](StateId) { return true; };
};

// For each mark, the moves that answer it, the last of which has its action if that is visible. Then the closing moves.
using Imitation = std::vector<std::vector<Move>>;

// A shortest one.
std::optional<Imitation> follow(StateSpace& space, StateId from, const Lead& lead, Budget& budget);

// A run of `tau` that never ends, within one class if there are classes. `on_cycle` says which states lie on a cycle of
// `tau`.
std::optional<Trace> diverge(StateSpace& space, StateId from, std::span<const StateId> classes,
                             const std::vector<bool>& on_cycle, Budget& budget);

// The actions of a stable state, sorted, with `idle` for termination. Nothing if it has a `tau`.
std::optional<std::vector<ActionId>> stable_offers(StateSpace& space, StateId state);

}  // namespace ssar
