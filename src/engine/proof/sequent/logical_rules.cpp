#include <algorithm>

#include "base/reachable.h"
#include "engine/proof/sequent/calculus.h"

namespace ssar::sequent {
namespace {

Subgoal replacing(const Sequent& sequent, std::size_t position, const std::vector<Fact>& facts) {
  Subgoal subgoal{sequent};
  subgoal.sequent.facts.erase(subgoal.sequent.facts.begin() + static_cast<std::ptrdiff_t>(position));
  std::ranges::copy(facts, std::back_inserter(subgoal.sequent.facts));
  return subgoal;
}

// A premise for each part, or one with all of them.
Attempt split(const Sequent& sequent, std::size_t position, const std::vector<Fact>& parts, bool each_alone) {
  Attempt attempt{{Rule::logic, {position}}};
  if (!each_alone) attempt.subgoals.push_back(replacing(sequent, position, parts));
  for (std::size_t at = 0; each_alone && at < parts.size(); ++at) {
    attempt.subgoals.push_back(replacing(sequent, position, {parts[at]}));
  }
  return attempt;
}

std::optional<Attempt> axiom(Calculus& calculus, const Sequent& sequent) {
  const auto& facts = sequent.facts;
  for (std::size_t one = 0; one < facts.size(); ++one) {
    if (calculus.kind(facts[one]) == FormulaKind::falsity) return Attempt{{Rule::logic, {one}}};
    for (std::size_t other = 0; other < one; ++other) {
      if (facts[one].formula == facts[other].formula &&
          calculus.entails(facts[one], negation_of(facts[other]), sequent)) {
        return Attempt{{Rule::axiom, {one, other}}};
      }
    }
  }
  return std::nullopt;
}

// Facts that share no hole and no term cannot help each other, so one group of them must be absurd alone.
std::vector<Attempt> independent_groups(Calculus& calculus, const Sequent& sequent) {
  const auto related = [&](std::size_t position) {
    const ProcId term = sequent.facts[position].term;
    const auto& holes = calculus.shape(term).holes;
    std::vector<std::size_t> others;
    for (std::size_t at = 0; at < sequent.facts.size(); ++at) {
      const ProcId other = sequent.facts[at].term;
      if (other == term || std::ranges::find_first_of(holes, calculus.shape(other).holes) != holes.end())
        others.push_back(at);
    }
    return others;
  };
  std::vector<Attempt> attempts;
  std::vector<bool> taken(sequent.facts.size());
  for (std::size_t start = 0; start < taken.size(); ++start) {
    if (taken[start]) continue;
    Sequent group{{}, sequent.ordinals, sequent.less};
    for (const std::size_t member : reachable(start, related)) {
      taken[member] = true;
      group.facts.push_back(sequent.facts[member]);
    }
    if (group.facts.size() == taken.size()) break;
    attempts.push_back({{Rule::cut}, {{group}}});
  }
  return attempts;
}

// A name for a network hides its operands from cuts and lemmas.
std::optional<Attempt> unfold_network(Calculus& calculus, const Sequent& sequent) {
  const Processes& processes = calculus.store.processes;
  const auto is_static = [&](ProcId id) { return processes[id].is_static(); };
  const auto operands = [&](ProcId id) { return is_static(id) ? processes.children(id) : std::vector<ProcId>{}; };
  for (const Fact& fact : sequent.facts) {
    for (const ProcId part : reachable(fact.term, operands)) {
      if (processes[part].kind != ProcKind::call) continue;
      const ProcId body = processes.body(part);
      const auto inside = subterms(processes, body);
      if (processes[body].kind == ProcKind::choice || processes[body].kind == ProcKind::sequence ||
          std::ranges::count(inside, part) > 0) {
        continue;
      }
      Sequent unfolded = sequent;
      for (Fact& other : unfolded.facts) other.term = substitute(calculus.store, other.term, {{part, body}});
      return Attempt{{.rule = Rule::unfold, .call = part}, {{unfolded}}};
    }
  }
  return std::nullopt;
}

// The least of the ordinals below `bound` at which the other side of the sequent holds the same fixed point.
std::optional<Ordinal> ordinal_of_goal(const Sequent& sequent, const Fact& fact, Ordinal bound) {
  std::optional<Ordinal> best;
  for (const Fact& other : sequent.facts) {
    const auto index = other.indices.find(fact.formula);
    if (other.negated == fact.negated || index == other.indices.end()) continue;
    if (sequent.less.contains({index->second, best.value_or(bound)})) best = index->second;
  }
  return best;
}

bool is_unguarded(const Formulas& formulas, FormulaId variable) {
  const auto below = [&](FormulaId id) {
    return formulas[id].is_modality() ? std::vector<FormulaId>{} : formulas.children(id);
  };
  return std::ranges::count(reachable(formulas.equation(variable).body.value(), below), variable) > 0;
}

std::vector<Attempt> unfold_fixpoint(Calculus& calculus, const Sequent& sequent, std::size_t position) {
  const Fact& fact = sequent.facts[position];
  const FormulaId variable = fact.formula;
  Fact body = with_formula(fact, calculus.store.formulas.equation(variable).body.value());
  std::erase_if(body.indices, [&](const auto& entry) { return calculus.is_outside(variable, entry.first); });
  Inference inference{Rule::logic, {position}};
  Sequent order = sequent;
  const auto index = fact.indices.find(variable);
  if (calculus.is_least(variable, fact.negated)) {
    body.indices[variable] = order.ordinals++;
    for (Ordinal above = 0; index != fact.indices.end() && above < sequent.ordinals; ++above) {
      if (above == index->second || sequent.less.contains({index->second, above}))
        order.less.emplace(sequent.ordinals, above);
    }
  } else if (index != fact.indices.end()) {
    const auto smaller = ordinal_of_goal(sequent, fact, index->second);
    if (!smaller) return {};
    body.indices[variable] = inference.smaller = *smaller;
  }
  std::vector<Attempt> attempts{{inference, {replacing(order, position, {body})}}};
  // An unguarded variable comes back before any move, and unfolding it for ever would starve the other facts.
  if (is_unguarded(calculus.store.formulas, variable))
    attempts.push_back({{Rule::cut}, {replacing(sequent, position, {})}});
  return attempts;
}

std::vector<Attempt> decompose(Calculus& calculus, const Sequent& sequent, std::size_t position) {
  const Fact& fact = sequent.facts[position];
  const FormulaKind kind = calculus.kind(fact);
  if (kind == FormulaKind::variable) return unfold_fixpoint(calculus, sequent, position);
  std::vector<Fact> parts;
  if (kind == FormulaKind::conjunction || kind == FormulaKind::disjunction) {
    for (const FormulaId operand : calculus.store.formulas.operands(fact.formula))
      parts.push_back(with_formula(fact, operand));
    return {split(sequent, position, parts, kind == FormulaKind::disjunction)};
  }
  const bool ended = kind == FormulaKind::terminated;
  if (calculus.is_hole(fact.term) && fact.formula == FormulaId::terminated && fact.indices.empty()) return {};
  const auto holes = termination_needs(calculus.store, fact.term, calculus.budget);
  for (const ProcId hole : holes.value_or(std::set<ProcId>{})) parts.push_back({hole, FormulaId::terminated, !ended});
  return {split(sequent, position, parts, ended != holes.has_value())};
}

// Rules with one premise come first, and an approximant before the fixed point that it would be merged with.
int urgency(const Calculus& calculus, const Fact& fact) {
  switch (calculus.kind(fact)) {
    case FormulaKind::terminated:
    case FormulaKind::not_terminated: return 0;
    case FormulaKind::conjunction: return 1;
    case FormulaKind::variable: return fact.indices.contains(fact.formula) ? 2 : 3;
    case FormulaKind::disjunction: return 4;
    default: return -1;
  }
}

}  // namespace

std::vector<Attempt> logical_attempts(Calculus& calculus, const Sequent& sequent) {
  if (auto closing = axiom(calculus, sequent)) return {*closing};
  if (auto unfolding = unfold_network(calculus, sequent)) return {*unfolding};
  if (auto groups = independent_groups(calculus, sequent); !groups.empty()) return groups;
  std::set<std::pair<int, std::size_t>> candidates;
  for (std::size_t at = 0; at < sequent.facts.size(); ++at)
    candidates.emplace(urgency(calculus, sequent.facts[at]), at);
  for (const auto& [rank, position] : candidates) {
    if (rank < 0) continue;
    if (auto attempts = decompose(calculus, sequent, position); !attempts.empty()) return attempts;
  }
  return {};
}

}  // namespace ssar::sequent
