#pragma once

#include <vector>

#include "base/limits.h"
#include "engine/compose/equations.h"
#include "network/network.h"

namespace ssar::compose {

struct Share {
  std::uint32_t component = 0;
  Event event = kEnd;

  auto operator<=>(const Share&) const = default;
};

// One way for the whole to move: each of some components does its share, and the others idle.
struct Synchronisation {
  Event shown = kEnd;
  std::vector<Share> shares;  // in order of component
};

// The network's vectors, and one more in which all components share in kEnd. A tree of static operators is then one
// product under one restriction and one relabelling, which is how Andersen and Winskel define the parallel operators.
// In this form any component can be the next to be divided out.
std::vector<Synchronisation> synchronisations_of(const network::Network& network, Budget& budget);

// All components but those of `last`, in an order that keeps few synchronisations half divided. It starts where the
// formula, whose events are the network's actions, looks most closely.
std::vector<std::uint32_t> division_order(std::size_t components, const std::vector<Synchronisation>& joints,
                                          const Equations& formula, const std::vector<std::uint32_t>& last,
                                          Budget& budget);

}  // namespace ssar::compose
