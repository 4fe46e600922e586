#pragma once

#include <absl/functional/function_ref.h>

#include <memory>
#include <span>
#include <vector>

#include "network/component.h"
#include "network/offers.h"

// A process as components that move together by synchronisation vectors, as in Arnold and Nivat's product of transition
// systems. A state of the network is a local state for each leaf, and is all zero at the start.
namespace ssar::network {

using LeafId = std::uint32_t;
using GroupId = std::uint32_t;

// One occurrence of a component.
struct Leaf {
  ProcId term = ProcId::done;
  Component* table = nullptr;  // shared by equal terms; none in an outline
  GroupId group = 0;
  Range ports;  // into Network::ports, in the order of the table's
};

// What one leaf can contribute to a move: an action of its own, or letting a child move.
struct LeafPort {
  LeafId leaf = 0;
  Port port = 0;  // in the leaf's table
  ActionId action = ActionId::tau;
  GroupId child = 0;  // 0 unless it is a child's port
};

// The leaves of the whole network, which is group 0, or of a child: a large parallel below a leaf's `;` or `+`. Those
// of a child are all zero unless it is running. A move that makes them all terminate also ends the child: they are zero
// again, and the parent is at Component::State::afterwards.
struct Group {
  ProcId term = ProcId::done;
  std::vector<LeafId> leaves;  // from left to right
  LeafId parent = kNone;
};

// The leaves whose local states a move may depend on, and those that it may change. Both are sorted.
struct Dependencies {
  std::vector<LeafId> reads;
  std::vector<LeafId> writes;
};

class Network {
 public:
  // Each component has a table. For a guarded term without holes. Throws LimitReached(Limit::size) if the network
  // would be far larger than the term, as `outline` does.
  static Network tabulate(Store& store, ProcId process, Budget& budget, Effort effort = {});
  // Explores no state, so a component may be infinite or hold holes. The leaves are the operands of the outermost
  // static operators as they are written, through calls; their ports are their alphabets; there is no child.
  static Network outline(Store& store, ProcId process, Budget& budget);

  std::vector<Leaf> leaves;  // from left to right, a parent before its children
  std::vector<LeafPort> ports;
  std::vector<Group> groups;
  // Who takes part in which move: for each action that the whole shows, the operator tree pruned to it.
  Interface interface;
  std::vector<Offer> offers;

  // The same as a list, in order of action. It can be exponentially longer: see `expand`.
  std::vector<SynchronisationVector> vectors(Budget& budget) const;
  // Of a move in which these ports take part.
  Dependencies dependencies(std::span<const PortId> taking_part) const;

  // The rest needs tables.
  Components& components() const { return *components_; }
  // Lists all states of each open component. Stops at a leaf that has too many, as an infinite one has, and returns it.
  [[nodiscard]] std::optional<LeafId> complete_tables(Budget& budget, std::size_t most_states = 1'000'000) const;
  // Appends the targets of one vector. The tables must have the rows of the state.
  void successors(std::span<const LocalState> state, const SynchronisationVector& vector,
                  std::vector<std::vector<LocalState>>& targets) const;
  bool terminated(std::span<const LocalState> state, GroupId group = 0) const;
  // A term that behaves as the state does, with the parallel structure of the original.
  ProcId term(Store& store, absl::FunctionRef<LocalState(LeafId)> state, GroupId group = 0) const;

 private:
  class Builder;
  ProcId rebuild(Store& store, ProcId original, const LeafId*& next_leaf,
                 absl::FunctionRef<LocalState(LeafId)> state) const;

  std::unique_ptr<Components> components_;
};

}  // namespace ssar::network
