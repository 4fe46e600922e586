#include "network/offers.h"

#include <algorithm>

#include "base/stack.h"

namespace ssar::network {
namespace {

void absorb(std::vector<OfferId>& into, std::vector<OfferId> more) {
  if (into.size() < more.size()) into.swap(more);
  into.insert(into.end(), more.begin(), more.end());
}

void sort_uniquely(std::vector<ActionId>& actions) {
  std::ranges::sort(actions);
  actions.erase(std::unique(actions.begin(), actions.end()), actions.end());
}

class Expansion {
 public:
  Expansion(std::span<const Offer> offers, Budget& budget) : offers_(offers), budget_(budget) {}

  std::vector<SynchronisationVector> vectors;

  // Replaces the vectors from `first` on by their combinations with the ways of an offer.
  void join(OfferId id, std::size_t first) {
    guard_stack();
    const Offer& offer = offers_[id];
    if (offer.kind == Offer::Kind::any) return branch(offer.parts, first);
    for (std::size_t at = first; at < vectors.size(); ++at) {
      count(offer.kind == Offer::Kind::port ? 1 : 0);
      if (offer.kind == Offer::Kind::port) vectors[at].ports.push_back(offer.port);
      if (offer.kind == Offer::Kind::all && !vectors[at].unhidden) vectors[at].unhidden = offer.unhidden;
    }
    for (const OfferId part : offer.parts) join(part, first);
  }

  void branch(std::span<const OfferId> alternatives, std::size_t first) {
    const std::vector<SynchronisationVector> stems(vectors.begin() + static_cast<std::ptrdiff_t>(first), vectors.end());
    vectors.resize(first);
    for (const SynchronisationVector& stem : stems) ports_ -= stem.ports.size();
    for (const OfferId alternative : alternatives) {
      const std::size_t begin = vectors.size();
      for (const SynchronisationVector& stem : stems) count(vectors.emplace_back(stem).ports.size());
      join(alternative, begin);
    }
  }

 private:
  void count(std::size_t ports) {
    constexpr std::size_t kMostPorts = 10'000'000;
    budget_.tick();
    ports_ += ports;
    if (ports_ > kMostPorts) {
      throw LimitReached(Limit::size, "the components can move together in too many ways to list them");
    }
  }

  std::span<const Offer> offers_;
  Budget& budget_;
  std::size_t ports_ = 0;
};

}  // namespace

std::vector<SynchronisationVector> expand(std::span<const Offer> offers, const Interface& interface, Budget& budget) {
  Expansion expansion(offers, budget);
  for (const auto& [action, alternatives] : interface.by_action) {
    expansion.vectors.push_back({action});
    expansion.branch(alternatives, expansion.vectors.size() - 1);
  }
  for (SynchronisationVector& vector : expansion.vectors) std::ranges::sort(vector.ports);
  std::ranges::sort(expansion.vectors);
  return std::move(expansion.vectors);
}

OfferId Offers::add(Offer offer) {
  budget_.tick();
  for (const OfferId part : offer.parts) offer.depth = std::max(offer.depth, offers_[part].depth + 1);
  offers_.push_back(std::move(offer));
  return static_cast<OfferId>(offers_.size() - 1);
}

// Also leaves the result in the place of the alternatives.
OfferId Offers::any(std::vector<OfferId>& alternatives) {
  if (alternatives.size() > 1) alternatives = {add({.kind = Offer::Kind::any, .parts = alternatives})};
  return alternatives.front();
}

// A chain of parallels on one action gives one flat offer.
OfferId Offers::together(std::vector<OfferId> parts, ActionId unhidden) {
  const auto extensible = std::ranges::find_if(
      parts, [&](OfferId part) { return offers_[part].kind == Offer::Kind::all && !offers_[part].is_shared; });
  const OfferId id = extensible != parts.end() ? *extensible : add({.kind = Offer::Kind::all});
  Offer& offer = offers_[id];
  offer.unhidden = unhidden;
  for (const OfferId part : parts) {
    if (part == id) continue;
    offer.parts.push_back(part);
    offer.depth = std::max(offer.depth, offers_[part].depth + 1);
  }
  return id;
}

Interface Offers::nest(OfferId port, Interface child) {
  for (auto& [action, alternatives] : child.by_action) {
    alternatives = {add({.kind = Offer::Kind::nested, .parts = {port, any(alternatives)}})};
  }
  return child;
}

Interface Offers::unite(Interface left, Interface right) {
  if (left.by_action.size() < right.by_action.size()) std::swap(left, right);
  for (auto& [action, alternatives] : right.by_action) {
    budget_.tick();
    absorb(left.by_action[action], std::move(alternatives));
  }
  return {std::move(left.by_action)};
}

bool Offers::is_in_scope(ActionId action, SetId scope) const {
  const Actions& actions = store_.actions;
  return actions.contains(scope, action) || actions.contains(scope, actions.known_co(action).value_or(action));
}

std::vector<ActionId> Offers::present(const Interface& interface, std::optional<SetId> scope) const {
  if (interface.scoped && interface.scoped->first == scope) return interface.scoped->second;
  std::vector<ActionId> found;
  if (scope && store_.actions.members(*scope).size() < interface.by_action.size()) {
    for (const ActionId member : store_.actions.members(*scope)) {
      if (interface.by_action.contains(member)) found.push_back(member);
      const std::optional<ActionId> co_action = store_.actions.known_co(member);
      if (co_action && interface.by_action.contains(*co_action)) found.push_back(*co_action);
    }
    return found;
  }
  for (const auto& [action, alternatives] : interface.by_action) {
    if (!scope || is_in_scope(action, *scope)) found.push_back(action);
  }
  return found;
}

// The actions of each operand that the operator may do more with than let them pass.
std::array<std::vector<ActionId>, 2> Offers::concerned(Proc node, std::optional<SetId> scope,
                                                       const std::array<Interface, 2>& operands) {
  std::array<std::vector<ActionId>, 2> actions{present(operands[0], scope), present(operands[1], scope)};
  const std::size_t smaller = operands[0].by_action.size() <= operands[1].by_action.size() ? 0 : 1;
  for (const auto& [action, alternatives] : operands[smaller].by_action) {
    if (!scope) break;
    budget_.tick();
    const ActionId partner = treat(store_, node, smaller == 0 ? Side::left : Side::right, action).partner;
    if (!operands[1 - smaller].by_action.contains(partner)) continue;
    actions[smaller].push_back(action);
    actions[1 - smaller].push_back(partner);
  }
  for (std::vector<ActionId>& list : actions) sort_uniquely(list);
  return actions;
}

// The offers of one rule. `together` may extend an offer in place, unless another rule uses it too.
std::vector<OfferId> Offers::offers_of(Proc node, const JointMove& move, std::array<Interface, 2>& operands,
                                       const Uses& uses) {
  std::vector<OfferId> parts;
  for (std::size_t side = 0; side < operands.size(); ++side) {
    const ActionId action = side == 0 ? move.left : move.right;
    if (action == ActionId::idle) continue;
    std::vector<OfferId>& alternatives = operands[side].by_action.at(action);
    if (uses[side].at(action).count > 1) {
      const OfferId shared = any(alternatives);
      offers_[shared].is_shared = true;
    }
    if (move.keeps_origin(node)) return alternatives;
    parts.push_back(any(alternatives));
  }
  return {together(std::move(parts), move.shown)};
}

Interface Offers::apply(Proc node, Interface left, Interface right) {
  std::array<Interface, 2> operands{std::move(left), std::move(right)};
  const std::optional<SetId> scope = scope_of(store_, node);
  const auto actions = concerned(node, scope, operands);
  const std::vector<JointMove> moves = joint_moves(store_, node, actions[0], actions[1]);
  Uses uses;
  std::vector<ActionId> scoped;
  for (const JointMove& move : moves) {
    budget_.tick();
    for (Use* use : {&uses[0][move.left], &uses[1][move.right]}) ++use->count;
    if (move.passes()) uses[move.left == ActionId::idle ? 1 : 0][move.shown].passes = true;
    if (scope && is_in_scope(move.shown, *scope)) scoped.push_back(move.shown);
  }
  // A move that is still known by the left operand's action takes its place, which keeps the order of the text.
  Interface kept;
  Interface changed;
  for (const JointMove& move : moves) {
    if (move.passes()) continue;
    absorb((move.shown == move.left ? kept : changed).by_action[move.shown], offers_of(node, move, operands, uses));
  }
  for (std::size_t side = 0; side < operands.size(); ++side) {
    for (const ActionId action : actions[side]) {
      if (!uses[side][action].passes) operands[side].by_action.erase(action);
    }
  }
  Interface result = unite(unite(std::move(operands[0]), std::move(kept)), std::move(operands[1]));
  result = unite(std::move(result), std::move(changed));
  sort_uniquely(scoped);
  if (scope) result.scoped = {*scope, std::move(scoped)};
  return result;
}

}  // namespace ssar::network
