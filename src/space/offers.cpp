#include "space/offers.h"

#include <algorithm>
#include <limits>

#include "kernel/alphabet.h"

namespace ssar::network {
namespace {

void absorb(std::vector<OfferId>& into, std::vector<OfferId> more) {
  if (into.size() < more.size()) into.swap(more);
  into.insert(into.end(), more.begin(), more.end());
}

}  // namespace

OfferId Offers::add(Offer offer) {
  budget_.tick();
  for (const OfferId part : offer.parts) offer.depth = std::max(offer.depth, offers_[part].depth + 1);
  offers_.push_back(std::move(offer));
  return static_cast<OfferId>(offers_.size() - 1);
}

OfferId Offers::port(const Component& component, Port port, Field field, std::uint32_t outlet) {
  constexpr float kCostOfAnEntry = 0.01F;
  const std::vector<std::uint32_t>& answers = component.ports[port].answers;
  return add({.field = field,
              .port = port,
              .component = &component,
              .answers = answers.empty() ? nullptr : answers.data(),
              .outlet = outlet,
              .cost = component.ports[port].frequency + kCostOfAnEntry});
}

// Also leaves the result in the place of the alternatives.
OfferId Offers::any(std::vector<OfferId>& alternatives) {
  if (alternatives.size() > 1) {
    float cost = 0;
    for (const OfferId part : alternatives) cost += offers_[part].cost;
    alternatives = {add({.kind = Offer::Kind::any, .parts = alternatives, .cost = cost})};
  }
  return alternatives.front();
}

OfferId Offers::shared(std::vector<OfferId>& alternatives) {
  const OfferId id = any(alternatives);
  offers_[id].is_shared = true;
  return id;
}

// A chain of parallels on one action gives one flat offer.
OfferId Offers::all(std::vector<OfferId> parts, ActionId unhidden) {
  const auto extensible = std::ranges::find_if(
      parts, [&](OfferId part) { return offers_[part].kind == Offer::Kind::all && !offers_[part].is_shared; });
  const OfferId id = extensible != parts.end()
                         ? *extensible
                         : add({.kind = Offer::Kind::all, .cost = std::numeric_limits<float>::infinity()});
  Offer& offer = offers_[id];
  offer.unhidden = unhidden;
  for (const OfferId part : parts) {
    if (part == id) continue;
    offer.parts.push_back(part);
    offer.cost = std::min(offer.cost, offers_[part].cost);
    offer.depth = std::max(offer.depth, offers_[part].depth + 1);
  }
  return id;
}

Menu Offers::nest(OfferId port, Menu child) {
  for (auto& [action, alternatives] : child.by_action) {
    const OfferId inner = any(alternatives);
    alternatives = {add({.kind = Offer::Kind::nested, .parts = {port, inner}, .cost = offers_[inner].cost})};
  }
  return child;
}

Menu Offers::unite(Menu left, Menu right) {
  if (left.by_action.size() < right.by_action.size()) std::swap(left, right);
  for (auto& [action, alternatives] : right.by_action) {
    budget_.tick();
    absorb(left.by_action[action], std::move(alternatives));
  }
  return {std::move(left.by_action)};
}

Menu Offers::compose(Proc node, Menu left, Menu right) {
  if (node.kind == ProcKind::ccs) return ccs(std::move(left), std::move(right));
  if (node.kind == ProcKind::product) return product(left, right);
  return parallel(std::move(left), node.set(), std::move(right));
}

std::vector<ActionId> Offers::present(const Menu& menu, SetId set) const {
  if (menu.synchronised && menu.synchronised->first == set) return menu.synchronised->second;
  std::vector<ActionId> found;
  const std::span<const ActionId> members = store_.actions.members(set);
  if (members.size() < menu.by_action.size()) {
    for (const ActionId action : members) {
      if (menu.by_action.contains(action)) found.push_back(action);
    }
  } else {
    for (const auto& [action, alternatives] : menu.by_action) {
      if (store_.actions.contains(set, action)) found.push_back(action);
    }
  }
  return found;
}

Menu Offers::parallel(Menu left, SetId set, Menu right) {
  const std::vector<ActionId> right_members = present(right, set);
  std::vector<ActionId> joint;
  for (const ActionId action : present(left, set)) {
    const auto partner = right.by_action.find(action);
    if (partner == right.by_action.end()) {
      left.by_action.erase(action);
      continue;
    }
    std::vector<OfferId>& alternatives = left.by_action[action];
    alternatives = {all({any(alternatives), any(partner->second)}, action)};
    joint.push_back(action);
  }
  for (const ActionId action : right_members) right.by_action.erase(action);
  Menu result = unite(std::move(left), std::move(right));
  result.synchronised = {set, std::move(joint)};
  return result;
}

Menu Offers::ccs(Menu left, Menu right) {
  const bool left_is_smaller = left.by_action.size() <= right.by_action.size();
  auto& larger = (left_is_smaller ? right : left).by_action;
  std::vector<OfferId> handshakes;
  for (auto& [action, alternatives] : (left_is_smaller ? left : right).by_action) {
    const std::optional<ActionId> co_action = store_.actions.known_co(action);
    const auto partner = co_action ? larger.find(*co_action) : larger.end();
    if (partner == larger.end()) continue;
    std::vector<OfferId> parts{shared(alternatives), shared(partner->second)};
    if (!left_is_smaller) std::swap(parts[0], parts[1]);
    handshakes.push_back(all(std::move(parts), ActionId::tau));
  }
  Menu result = unite(std::move(left), std::move(right));
  if (!handshakes.empty()) absorb(result.by_action[ActionId::tau], std::move(handshakes));
  return result;
}

Menu Offers::product(Menu& left, Menu& right) {
  constexpr std::size_t kMostPairs = 1'000'000;
  if (left.by_action.size() * right.by_action.size() > kMostPairs) {
    throw LimitReached(Limit::size, "a product has over a million actions");
  }
  Menu result;
  const auto add_pair = [&](ActionId one, ActionId other, std::vector<OfferId> parts) {
    const ActionId both = store_.actions.pair(one, other);
    result.by_action[both].push_back(all(std::move(parts), both));
  };
  for (auto& [one, ours] : left.by_action) {
    add_pair(one, ActionId::idle, {shared(ours)});
    for (auto& [other, theirs] : right.by_action) add_pair(one, other, {shared(ours), shared(theirs)});
  }
  for (auto& [other, theirs] : right.by_action) add_pair(ActionId::idle, other, {shared(theirs)});
  return result;
}

// At least the actions of the menu that the operator changes or blocks.
std::vector<ActionId> Offers::affected(Proc relabelling, const Menu& menu) const {
  std::vector<ActionId> named;
  const bool is_rename = relabelling.kind == ProcKind::rename;
  const std::size_t size =
      is_rename ? store_.processes[relabelling.renaming()].size() : store_.actions.members(relabelling.set()).size();
  if (relabelling.kind == ProcKind::only || size >= menu.by_action.size()) {
    for (const auto& [action, alternatives] : menu.by_action) named.push_back(action);
    return named;
  }
  for (std::size_t at = 0; at < size; ++at) {
    const ActionId action =
        is_rename ? store_.processes[relabelling.renaming()][at].first : store_.actions.members(relabelling.set())[at];
    named.push_back(action);
    if (const std::optional<ActionId> co_action = store_.actions.known_co(action)) named.push_back(*co_action);
  }
  return named;
}

Menu Offers::relabel(Proc node, Menu inner) {
  Menu changed;
  for (const ActionId action : affected(node, inner)) {
    budget_.tick();
    const auto entry = inner.by_action.find(action);
    if (entry == inner.by_action.end()) continue;
    const std::optional<ActionId> shown = ssar::relabel(store_, node, action);
    if (shown == action) continue;
    if (shown && node.kind == ProcKind::rename) entry->second = {all({any(entry->second)}, *shown)};
    if (shown) absorb(changed.by_action[*shown], std::move(entry->second));
    inner.by_action.erase(entry);
  }
  return unite(std::move(inner), std::move(changed));
}

}  // namespace ssar::network
