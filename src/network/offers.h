#pragma once

#include <absl/container/flat_hash_map.h>

#include <array>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "base/limits.h"
#include "kernel/synchronisation.h"

namespace ssar::network {

using OfferId = std::uint32_t;
using PortId = std::uint32_t;  // numbers the ports of all leaves

// The ways in which a part of the network can do one action: the operator tree, pruned to that action.
struct Offer {
  enum class Kind : std::uint8_t {
    port,    // one component moves
    any,     // one of the parts does
    all,     // all parts do, and the move is no longer a hidden one
    nested,  // the first part is a component's port for a child, and the second what that child does
  };

  Kind kind = Kind::port;
  PortId port = 0;
  std::vector<OfferId> parts;
  ActionId unhidden = ActionId::tau;  // of `all`
  std::uint32_t depth = 1;
  bool is_shared = false;
};

// The offers of a part of the network, by the action that it shows. Those of one action are alternatives.
struct Interface {
  std::map<ActionId, std::vector<OfferId>> by_action;
  // The last operator's scope and the actions in it, so that a long chain on one large set stays linear.
  std::optional<std::pair<SetId, std::vector<ActionId>>> scoped;
};

// One way for the whole to move: each of some leaves takes one of its ports, and the others idle.
struct SynchronisationVector {
  ActionId action = ActionId::tau;
  std::vector<PortId> ports;         // sorted
  std::optional<ActionId> unhidden;  // absent where it is that of the one moving component's own move

  auto operator<=>(const SynchronisationVector&) const = default;
};

// The offers as a sorted list. That can be exponentially longer, and ten million ports in all are a LimitReached.
std::vector<SynchronisationVector> expand(std::span<const Offer> offers, const Interface& interface, Budget& budget);

// The static operators, on interfaces. Each works on the smaller of its operands and its scope where it can.
class Offers {
 public:
  Offers(Store& store, Budget& budget) : store_(store), budget_(budget) {}

  OfferId port(PortId port) { return add({.port = port}); }
  Interface nest(OfferId port, Interface child);
  Interface unite(Interface left, Interface right);
  // For a relabelling `right` is empty.
  Interface apply(Proc node, Interface left, Interface right);

  std::span<const Offer> all() const { return offers_; }
  std::vector<Offer> release() { return std::move(offers_); }

 private:
  struct Use {
    std::size_t count = 0;
    bool passes = false;
  };
  using Uses = std::array<absl::flat_hash_map<ActionId, Use>, 2>;  // by the rules, of each operand's actions

  std::array<std::vector<ActionId>, 2> concerned(Proc node, std::optional<SetId> scope,
                                                 const std::array<Interface, 2>& operands);
  std::vector<OfferId> offers_of(Proc node, const JointMove& move, std::array<Interface, 2>& operands,
                                 const Uses& uses);
  std::vector<ActionId> present(const Interface& interface, std::optional<SetId> scope) const;
  bool is_in_scope(ActionId action, SetId scope) const;
  OfferId any(std::vector<OfferId>& alternatives);
  OfferId together(std::vector<OfferId> parts, ActionId unhidden);
  OfferId add(Offer offer);

  Store& store_;
  Budget& budget_;
  std::vector<Offer> offers_;
};

}  // namespace ssar::network
