#pragma once

#include <map>
#include <optional>
#include <vector>

#include "space/component.h"
#include "space/packed.h"

namespace ssar::network {

using OfferId = std::uint32_t;

// The ways in which a part of the network can do one action: the operator tree, pruned to that action. A list of all
// synchronisation vectors could be exponentially longer.
struct Offer {
  enum class Kind : std::uint8_t {
    port,    // one component moves
    any,     // one of the parts does
    all,     // all parts do, and the move is no longer a hidden one
    nested,  // the first part is a component's port for a child, and the second what that child does
  };

  Kind kind = Kind::port;
  Field field;
  Port port = 0;
  const Component* component = nullptr;
  const std::uint32_t* answers = nullptr;  // the port's, if it has them
  std::vector<OfferId> parts;

  std::uint32_t outlet = 0;           // of a port: its number among those of all leaves
  ActionId unhidden = ActionId::tau;  // of `all`
  float cost = 0;                     // a guess at how often a search that starts here would ask the partners
  std::uint32_t depth = 1;
  bool is_shared = false;
};

// The offers of a part of the network, by the action that it shows.
struct Menu {
  std::map<ActionId, std::vector<OfferId>> by_action;
  // The last parallel's set and its members in by_action, so that a long chain on one large set stays linear.
  std::optional<std::pair<SetId, std::vector<ActionId>>> synchronised;
};

// The operators of kernel/process.h, on menus. Each works on the smaller of its operands and its set where it can.
class Offers {
 public:
  Offers(Store& store, Budget& budget) : store_(store), budget_(budget) {}

  OfferId port(const Component& component, Port port, Field field, std::uint32_t outlet);
  Menu nest(OfferId port, Menu child);
  Menu unite(Menu left, Menu right);
  Menu compose(Proc node, Menu left, Menu right);
  Menu relabel(Proc node, Menu inner);

  const Offer& operator[](OfferId id) const { return offers_[id]; }
  std::size_t size() const { return offers_.size(); }
  std::vector<Offer> release() { return std::move(offers_); }

 private:
  Menu parallel(Menu left, SetId set, Menu right);
  Menu ccs(Menu left, Menu right);
  Menu product(Menu& left, Menu& right);
  std::vector<ActionId> present(const Menu& menu, SetId set) const;
  std::vector<ActionId> affected(Proc relabelling, const Menu& menu) const;
  OfferId any(std::vector<OfferId>& alternatives);
  OfferId shared(std::vector<OfferId>& alternatives);
  OfferId all(std::vector<OfferId> parts, ActionId unhidden);
  OfferId add(Offer offer);

  Store& store_;
  Budget& budget_;
  std::vector<Offer> offers_;
};

}  // namespace ssar::network
