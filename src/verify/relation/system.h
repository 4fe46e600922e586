#pragma once

#include <algorithm>
#include <vector>

#include "verify/states.h"

namespace ssar::verify {

// Moves between sets of states.
class SetSystem : public PlainSystem {
 public:
  using States = std::vector<State>;  // sorted, and none twice
  using PlainSystem::PlainSystem;

  States step(const States& states, ActionId action);
  // With all that tau* reaches.
  States close(States states);
  // Whether the taus among the states, which are closed, have a cycle.
  bool has_tau_cycle(const States& states);
  // Whether the state is stable and has no action for which `refused` is true.
  template <typename Refused>
  bool refuses(State state, Refused refused) {
    return std::ranges::none_of(edges(state),
                                [&](const auto& edge) { return edge.first == ActionId::tau || refused(edge.first); });
  }
};

// The part of check_relation for `divergence free`, and for the refinements and the other assertions of CSP.
void check_trace_relation(const Obligation& obligation, const nlohmann::json& evidence);

}  // namespace ssar::verify
