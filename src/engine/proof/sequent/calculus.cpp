#include "engine/proof/sequent/calculus.h"

#include <algorithm>

#include "base/reachable.h"
#include "base/stack.h"
#include "kernel/spawning.h"

namespace ssar::sequent {

Sequent sequent_of(const Claim& claim) {
  Sequent sequent;
  for (const auto* side : {&claim.assumptions, &claim.conclusions}) {
    for (const Assertion& one : *side) sequent.facts.push_back({one.process, one.formula, side == &claim.conclusions});
  }
  return sequent;
}

Fact with_term(Fact fact, ProcId term) { return fact.term = term, fact; }

Fact with_formula(Fact fact, FormulaId formula) { return fact.formula = formula, fact; }

Fact negation_of(Fact fact) { return fact.negated = !fact.negated, fact; }

FormulaKind Calculus::kind(const Fact& fact) const {
  const FormulaKind own = store.formulas[fact.formula].kind;
  // Up to `box`, dual kinds are neighbours.
  return fact.negated && own <= FormulaKind::box ? static_cast<FormulaKind>(static_cast<unsigned>(own) ^ 1U) : own;
}

bool Calculus::is_least(FormulaId variable, bool negated) const {
  return store.formulas.equation(variable).fixpoint == (negated ? Fixpoint::greatest : Fixpoint::least);
}

bool Calculus::is_outside(FormulaId outer, FormulaId inner) const {
  return std::pair(store.formulas.equation(outer).rank, outer) < std::pair(store.formulas.equation(inner).rank, inner);
}

bool Calculus::entails(const Fact& strong, const Fact& weak, const Sequent& order) const {
  if (std::tie(strong.term, strong.formula, strong.negated) != std::tie(weak.term, weak.formula, weak.negated))
    return false;
  std::map<FormulaId, Ordinal> indexed = strong.indices;
  indexed.insert(weak.indices.begin(), weak.indices.end());
  return std::ranges::all_of(indexed, [&](const auto& entry) {
    const FormulaId variable = entry.first;
    const bool least = is_least(variable, strong.negated);
    const auto& low = (least ? strong : weak).indices;
    const auto& high = (least ? weak : strong).indices;
    if (!high.contains(variable) || !low.contains(variable)) return low.contains(variable);
    return low.at(variable) == high.at(variable) || order.less.contains({low.at(variable), high.at(variable)});
  });
}

std::size_t Calculus::width(ProcId term) {
  guard_stack();
  if (const auto known = widths_.find(term); known != widths_.end()) return known->second;
  const Proc node = store.processes[term];
  std::size_t result = widths_[term] = 1;
  if (node.is_composition()) result = std::min(width(node.left) + width(node.right), SIZE_MAX / 4);
  if (node.kind == ProcKind::call) result = width(store.processes.body(term));
  if (node.is_relabelling()) result = width(node.left) + 1;
  // What waits behind a compound left side is a stack, and grows as a parallel does.
  if (node.kind == ProcKind::sequence)
    result = width(node.left) + (store.processes[node.left].kind == ProcKind::action ? 0 : 1);
  return widths_[term] = result;
}

const Calculus::Shape& Calculus::shape(ProcId term) {
  if (const auto known = shapes_.find(term); known != shapes_.end()) return known->second;
  const Processes& processes = store.processes;
  Shape result{.width = width(term)};
  if (processes[term].kind == ProcKind::call) {
    std::ranges::copy_if(subterms(processes, term), std::back_inserter(result.holes),
                         [&](ProcId id) { return is_hole(id); });
    result.pinned = {result.holes.begin(), result.holes.end()};
    result.parts = {term};
    result.spawns = may_grow(processes, term);
    return shapes_[term] = result;
  }
  result.parts = reachable(term, [&](ProcId id) {
    budget.tick();
    return processes[id].kind == ProcKind::call ? std::vector<ProcId>{} : processes.children(id);
  });
  const auto add_hole = [&](ProcId hole) {
    if (std::ranges::count(result.holes, hole) == 0) result.holes.push_back(hole);
  };
  for (const ProcId part : result.parts) {
    if (is_hole(part)) add_hole(part);
    if (processes[part].kind != ProcKind::call) continue;
    const Shape& inner = shape(part);
    std::ranges::for_each(inner.holes, add_hole);
    result.pinned.insert(inner.pinned.begin(), inner.pinned.end());
    result.spawns = result.spawns || inner.spawns;
  }
  return shapes_[term] = result;
}

std::size_t Calculus::first_unused_variable(const Sequent& sequent) {
  std::size_t next = 0;
  for (const Fact& fact : sequent.facts) {
    for (const ProcId hole : shape(fact.term).holes) {
      if (const auto number = variables.number(hole)) next = std::max(next, *number + 1);
    }
  }
  return next;
}

Sequent Calculus::focus(const Sequent& old, std::vector<Fact> news, const std::set<ProcId>& moved_terms) {
  std::set<ProcId> holes;
  std::set<ProcId> inner_parts;
  for (const Fact& fact : news) {
    const Shape& own = shape(fact.term);
    holes.insert(own.holes.begin(), own.holes.end());
    inner_parts.insert(own.parts.begin() + 1, own.parts.end());
  }
  Sequent result{{}, old.ordinals, old.less};
  for (const Fact& fact : old.facts) {
    const auto& own = shape(fact.term).holes;
    const bool still_here = !own.empty() && std::ranges::all_of(own, [&](ProcId hole) { return holes.contains(hole); });
    if (still_here && (is_hole(fact.term) || inner_parts.contains(fact.term) || !moved_terms.contains(fact.term))) {
      result.facts.push_back(fact);
    }
  }
  std::ranges::move(news, std::back_inserter(result.facts));
  return result;
}

// Unfolding a fixed point forgets the indices of those inside it, so a path through an outer one does not count.
bool Calculus::depends_on(FormulaId formula, FormulaId variable) {
  const auto [entry, is_new] = dependence_.try_emplace({formula, variable});
  if (!is_new) return entry->second;
  const auto below = [&](FormulaId id) {
    budget.tick();
    const bool resets = store.formulas[id].kind == FormulaKind::variable && is_outside(id, variable);
    return resets ? std::vector<FormulaId>{} : store.formulas.children(id);
  };
  return entry->second = std::ranges::count(reachable(formula, below), variable) > 0;
}

// Of two facts that differ only in their indices, the older stays unless the newer is stronger. That loses some proofs,
// and keeps the number of sequents finite.
std::vector<Fact> Calculus::essential_facts(const Sequent& sequent) {
  std::vector<Fact> kept;
  for (Fact fact : sequent.facts) {
    if (kind(fact) == FormulaKind::truth) continue;
    std::erase_if(fact.indices, [&](const auto& entry) {
      return is_least(entry.first, fact.negated) && !depends_on(fact.formula, entry.first);
    });
    if (kind(fact) == FormulaKind::falsity) return {fact};
    const auto twin = std::ranges::find_if(kept, [&](const Fact& other) {
      return other.term == fact.term && other.formula == fact.formula && other.negated == fact.negated;
    });
    if (twin == kept.end()) {
      kept.push_back(fact);
    } else if (entails(fact, *twin, sequent)) {
      *twin = fact;
    }
  }
  return kept;
}

std::pair<Sequent, Link> Calculus::canonical(const Subgoal& subgoal) {
  Sequent result{essential_facts(subgoal.sequent)};
  Link link{.moves = subgoal.moves};
  std::ranges::stable_sort(result.facts, {}, [&](const Fact& fact) {
    return std::tuple(SIZE_MAX - shape(fact.term).parts.size(), fact.formula, fact.negated);
  });
  std::set<ProcId> pinned;
  for (const Fact& fact : result.facts) pinned.insert(shape(fact.term).pinned.begin(), shape(fact.term).pinned.end());
  Replacements renaming;
  for (const Fact& fact : result.facts) {
    for (const ProcId hole : shape(fact.term).holes) {
      if (pinned.contains(hole) || renaming.contains(hole)) continue;
      const ProcId variable = variables.get(store, hole_alphabet(store, hole), renaming.size());
      renaming[hole] = variable;
      link.terms[variable] = subgoal.stands_for.contains(hole) ? subgoal.stands_for.at(hole) : hole;
    }
  }
  for (Fact& fact : result.facts) fact.term = substitute(store, fact.term, renaming);
  std::ranges::sort(result.facts, {}, [&](const Fact& fact) {
    return std::tuple(is_hole(fact.term), variables.number(fact.term), fact.term, fact.formula, fact.negated);
  });

  std::map<Ordinal, Ordinal> numbers;
  for (Fact& fact : result.facts) {
    for (auto& entry : fact.indices) {
      const auto [number, is_new] = numbers.try_emplace(entry.second, numbers.size());
      if (is_new) link.ordinals.push_back(entry.second);
      entry.second = number->second;
    }
  }
  result.ordinals = numbers.size();
  for (const auto& [low, high] : subgoal.sequent.less) {
    if (numbers.contains(low) && numbers.contains(high)) result.less.emplace(numbers[low], numbers[high]);
  }
  return {std::move(result), std::move(link)};
}

}  // namespace ssar::sequent
