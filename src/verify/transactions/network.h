#pragma once

#include <map>
#include <vector>

#include "verify/checkers.h"

namespace ssar::verify {

// A process as the operands of its outermost static operators, from left to right, by the plain transition rules. The
// states of each are numbered breadth first.
struct PlainNetwork {
  using Local = std::uint32_t;
  using State = std::vector<Local>;
  using Pairs = std::vector<std::pair<Local, Local>>;  // sorted

  struct Component {
    std::vector<bool> terminated;
    std::map<ActionId, Pairs> transitions;
  };
  struct Share {
    std::uint32_t component = 0;
    ActionId action = ActionId::tau;
  };
  // One way for the whole to move.
  struct Joint {
    ActionId shown = ActionId::tau;
    std::vector<Share> shares;  // in order of component
  };

  // Leaves out the transitions and joints that are out of prospect from the start.
  PlainNetwork(const Obligation& obligation, ProcId process);

  const Pairs& pairs(Share share) const { return components[share.component].transitions.at(share.action); }
  static std::vector<Local> targets(const Pairs& pairs, Local from);
  bool is_enabled(const Joint& joint, const State& state) const;

  // All that can happen from a state on, and more: each component is taken to be in all its states so far at once.
  struct Prospect {
    std::vector<std::vector<bool>> states;
    std::vector<bool> joints;
  };
  Prospect prospect(const State& state, Budget& budget) const;

  std::vector<Component> components;
  std::vector<Joint> joints;
  std::vector<ActionId> shown;  // by the joints, sorted
};

}  // namespace ssar::verify
