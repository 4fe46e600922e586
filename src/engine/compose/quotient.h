#pragma once

#include <vector>

#include "engine/compose/division_order.h"
#include "engine/compose/equations.h"
#include "space/graph.h"

namespace ssar::compose {

// Divides a formula about a network by its components, in a fixed order. In between, an event of the formula is a
// remainder: the shares of a synchronisation that belong to the components still there.
class Division {
 public:
  // `order` has every component.
  Division(const std::vector<Synchronisation>& joints, const std::vector<std::uint32_t>& order, Budget& budget);

  // From the actions of the network to remainders: the reductions for relabelling and restriction.
  Equations enter(Equations formula) const;

  // The reduction for product, table 8 of Andersen, Stirling and Winskel: one row for each pair of a row and a state
  // that is reached. `component` is the first of the order that is still there, and `graph` is its behaviour. At a
  // state on its frontier, each row is taken to be `beyond`.
  Equations divide(const Equations& formula, std::uint32_t component, const Graph& graph, bool beyond) const;

  // From remainders to the actions of the one component that is left.
  Equations leave(Equations formula) const;

 private:
  static constexpr Event kNothing = UINT32_MAX;
  struct Remainder {
    Share first;
    Event rest = kNothing;

    auto operator<=>(const Remainder&) const = default;
  };

  Budget& budget_;
  std::vector<Remainder> remainders_;
  std::map<Event, std::vector<Event>> shown_;  // for each whole synchronisation; a renaming of CSP can give several
};

}  // namespace ssar::compose
