#include "engine/symbolic/plays.h"

#include "base/stack.h"

namespace ssar::symbolic {

Plays::Plays(const Store& store, System& system, const Meaning& meaning, FormulaId formula, bool holds)
    : store_(store), system_(system), meaning_(meaning), holds_(holds) {
  place_of(formula);
  for (Place place = 0; place < sites_.size(); ++place) {
    const FormulaId own = sites_[place].formula;
    const bool is_variable = store.formulas[own].kind == FormulaKind::variable;
    std::vector<Link> links = links_of(is_variable ? store.formulas.equation(own).body.value() : own);
    sites_[place] = {own, won(own), settled(own), std::move(links)};
  }
}

bool Plays::winner_picks(FormulaId formula) const {
  const FormulaKind kind = store_.formulas[formula].kind;
  return holds_ ? kind == FormulaKind::disjunction || kind == FormulaKind::diamond
                : kind == FormulaKind::conjunction || kind == FormulaKind::box;
}

Set Plays::won(FormulaId formula) const {
  return holds_ ? meaning_.at(formula) : system_.reachable() - meaning_.at(formula);
}

// A cycle at one state is left to the search for a lasso.
Set Plays::settled(FormulaId formula) {
  guard_stack();
  if (const auto [known, is_new] = settled_.try_emplace(formula); !is_new) return known->second;
  const Formula node = store_.formulas[formula];
  const Set& all = system_.reachable();
  const bool picks = winner_picks(formula);
  Set result = picks ? Set() : won(formula);
  if (node.is_modality()) {
    if (!picks) result = all - system_.before(system_.select(store_.actions, node.labels), all, all);
  } else {
    for (const FormulaId child : store_.formulas.children(formula)) {
      result = picks ? result | settled(child) : result & settled(child);
    }
  }
  return settled_[formula] = result;
}

Plays::Place Plays::place_of(FormulaId formula) {
  const auto [entry, is_new] = places_.try_emplace(formula, sites_.size());
  if (is_new) sites_.push_back({formula});
  return entry->second;
}

std::vector<Plays::Link> Plays::links_of(FormulaId formula) {
  guard_stack();
  const Formula node = store_.formulas[formula];
  const Set& all = system_.reachable();
  if (node.kind == FormulaKind::variable) return {{all, std::nullopt, place_of(formula)}};
  if (node.is_modality() && winner_picks(formula)) {
    return {{all, system_.select(store_.actions, node.labels), place_of(node.operand())}};
  }
  if (!node.is_junction()) return {};
  if (const auto known = links_.find(formula); known != links_.end()) return known->second;
  const std::span<const FormulaId> operands = store_.formulas.operands(formula);
  // The loser's operand matters alone where all before it and all after it are settled.
  std::vector<Set> after(operands.size(), all);
  const bool is_free = winner_picks(formula);
  for (std::size_t at = operands.size() - 1; !is_free && at > 0; --at)
    after[at - 1] = after[at] & settled(operands[at]);
  std::vector<Link> links;
  Set earlier = all;
  for (std::size_t at = 0; at < operands.size(); ++at) {
    const Set guard = earlier & after[at];
    if (!is_free) earlier = earlier & settled(operands[at]);
    if (guard.empty()) continue;
    for (const Link& link : links_of(operands[at])) add_link(links, {guard & link.guard, link.moves, link.target});
  }
  return links_[formula] = links;
}

void Plays::add_link(std::vector<Link>& links, Link link) {
  for (Link& known : links) {
    system_.diagrams().budget().tick();
    if (known.target != link.target) continue;
    if (known.moves == link.moves) {
      known.guard = known.guard | link.guard;
      return;
    }
    if (known.guard == link.guard && known.moves && link.moves) {
      known.moves = system_.unite(*known.moves, *link.moves);
      return;
    }
  }
  if (!link.guard.empty()) links.push_back(std::move(link));
}

Set Plays::before(Place place, const Region& region) {
  Set found;
  for (const Link& link : sites_[place].links) {
    const Set& targets = region[link.target];
    found = found | (link.moves ? system_.before(*link.moves, targets, link.guard) : targets & link.guard);
  }
  return found;
}

Plays::Region Plays::reaching(Region targets, const std::vector<bool>& allowed) {
  for (Region last; last != targets;) {
    last = targets;
    for (auto place = static_cast<Place>(sites_.size()); place-- > 0;) {
      system_.diagrams().budget().tick();
      Set& found = targets[place];
      if (!allowed[place] || found == sites_[place].won) continue;
      found = found | before(place, targets);
      for (const Link& link : sites_[place].links) {
        if (link.moves && link.target == place) found = system_.reaching(*link.moves, found, link.guard);
      }
    }
  }
  return targets;
}

}  // namespace ssar::symbolic
