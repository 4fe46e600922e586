#include <algorithm>

#include "base/stack.h"
#include "engine/proof/sequent/calculus.h"
#include "kernel/alphabet.h"

namespace ssar::sequent {
namespace {

// C[A op B] has the property if C[A], C[B] or both have it, and C[x op y] has it for all x and y that do.
Attempt cut_operands(Calculus& calculus, const Sequent& sequent, const Fact& goal, ProcId part, unsigned assumed) {
  Store& store = calculus.store;
  std::size_t next_variable = calculus.first_unused_variable(sequent);
  const auto in_context = [&](ProcId term) { return with_term(goal, substitute(store, goal.term, {{part, term}})); };
  Attempt attempt{{Rule::cut}};
  Replacements stands_for;
  std::vector<Fact> lemma;
  std::vector<ProcId> operands = store.processes.children(part);
  for (std::size_t side = 0; side < operands.size(); ++side) {
    const ProcId operand = operands[side];
    operands[side] = calculus.variables.get(store, alphabet(store, operand), next_variable++);
    stands_for[operands[side]] = operand;
    for (const Fact& known : sequent.facts) {
      if (known.term == operand) lemma.push_back(with_term(known, operands[side]));
    }
    if ((assumed >> side & 1U) == 0) continue;
    attempt.inference.cuts.push_back(negation_of(in_context(operand)));
    attempt.subgoals.push_back({calculus.focus(sequent, {in_context(operand)}, {goal.term})});
    lemma.push_back(negation_of(in_context(operands[side])));
  }
  lemma.push_back(in_context(store.processes.with_children(part, operands)));
  attempt.subgoals.push_back({calculus.focus(sequent, lemma, {goal.term}), stands_for});
  // The lemma comes first: it has finitely many sequents, and is the likeliest to fail.
  std::ranges::reverse(attempt.subgoals);
  return attempt;
}

// C[P] has the property if P has it, and C[x] has it for all x that do. C stays behind, so it may be a relabelling.
Attempt cut_call(Calculus& calculus, const Sequent& sequent, const Fact& goal, ProcId call) {
  Store& store = calculus.store;
  const ProcId variable = calculus.variables.get(store, alphabet(store, call), calculus.first_unused_variable(sequent));
  const std::vector<Fact> lemma{negation_of(with_term(goal, variable)),
                                with_term(goal, substitute(store, goal.term, {{call, variable}}))};
  return {{.rule = Rule::cut, .cuts = {negation_of(with_term(goal, call))}},
          {{calculus.focus(sequent, lemma, {goal.term}), {{variable, call}}},
           {calculus.focus(sequent, {with_term(goal, call)}, {goal.term})}}};
}

bool match(Calculus& calculus, ProcId pattern, ProcId term, const std::set<ProcId>& pinned, Replacements& binding) {
  guard_stack();
  calculus.budget.tick();
  Store& store = calculus.store;
  if (calculus.is_hole(pattern) && !pinned.contains(pattern)) {
    return binding.try_emplace(pattern, term).first->second == term &&
           store.actions.subtract(alphabet(store, term), hole_alphabet(store, pattern)) == SetId::empty;
  }
  const Proc wanted = store.processes[pattern];
  const Proc given = store.processes[term];
  if (wanted.is_atom() || wanted.kind != given.kind) return pattern == term;
  if (wanted.kind != ProcKind::choice && wanted.detail != given.detail) return false;
  return std::ranges::equal(store.processes.children(pattern), store.processes.children(term),
                            [&](ProcId one, ProcId other) { return match(calculus, one, other, pinned, binding); });
}

// The lemma contradicts an instance of its fact `key`, so the opposite may be assumed of `part`, and of a variable in
// its place if it is to be `forgotten`.
Attempt cut_lemma(Calculus& calculus, const Sequent& sequent, const Sequent& lemma, const Fact& key, ProcId part,
                  const Replacements& binding, bool forgotten) {
  Store& store = calculus.store;
  Attempt attempt{{Rule::cut}};
  Sequent known = sequent;
  const auto cut_on = [&](const Fact& fact) {
    const Fact instance = with_term(fact, substitute(store, fact.term, binding));
    if (std::ranges::any_of(known.facts, [&](const Fact& own) { return calculus.entails(own, instance, known); }))
      return;
    attempt.inference.cuts.push_back(instance);
    Subgoal other_case{known};
    other_case.sequent.facts.push_back(negation_of(instance));
    if (&fact != &key) {
      other_case.sequent = calculus.focus(sequent, {negation_of(instance)}, {});
    } else if (forgotten) {
      const ProcId variable =
          calculus.variables.get(store, alphabet(store, part), calculus.first_unused_variable(sequent));
      for (Fact& own : other_case.sequent.facts) own.term = substitute(store, own.term, {{part, variable}});
      other_case.stands_for[variable] = part;
    }
    attempt.subgoals.push_back(std::move(other_case));
    known.facts.push_back(instance);
  };
  for (const Fact& fact : lemma.facts) {
    if (&fact != &key) cut_on(fact);
  }
  cut_on(key);
  attempt.subgoals.push_back({lemma, binding});
  return attempt;
}

}  // namespace

std::vector<Attempt> growth_cuts(Calculus& calculus, const Sequent& sequent) {
  constexpr unsigned kBothSides = 3;
  const Processes& processes = calculus.store.processes;
  std::vector<Attempt> attempts;
  for (const Fact& goal : sequent.facts) {
    const Calculus::Shape& shape = calculus.shape(goal.term);
    if (!shape.spawns || calculus.kind(goal) != FormulaKind::variable) continue;
    for (const ProcId part : shape.parts) {
      const Proc node = processes[part];
      const bool grows = node.is_composition() || (node.kind == ProcKind::sequence && calculus.shape(node.left).spawns);
      if (!grows || !calculus.shape(part).spawns) continue;
      for (unsigned assumed = kBothSides; assumed > 0; --assumed) {
        attempts.push_back(cut_operands(calculus, sequent, goal, part, assumed));
      }
    }
    for (const ProcId part : shape.parts) {
      if (part != goal.term && processes[part].kind == ProcKind::call && calculus.shape(part).spawns) {
        attempts.push_back(cut_call(calculus, sequent, goal, part));
      }
    }
  }
  return attempts;
}

std::vector<Attempt> lemma_cuts(Calculus& calculus, const Sequent& sequent, const Sequent& lemma) {
  std::set<ProcId> pinned;
  std::set<ProcId> holes;
  for (const Fact& fact : lemma.facts) {
    const Calculus::Shape& shape = calculus.shape(fact.term);
    pinned.insert(shape.pinned.begin(), shape.pinned.end());
    holes.insert(shape.holes.begin(), shape.holes.end());
  }
  const bool only_holes =
      std::ranges::all_of(lemma.facts, [&](const Fact& fact) { return calculus.is_hole(fact.term); });
  std::vector<Attempt> attempts;
  std::set<std::pair<const Fact*, ProcId>> tried;
  for (const Fact& key : lemma.facts) {
    for (const Fact& own : sequent.facts) {
      // A bare hole matches every term, so there the formula has to point the way.
      if (calculus.is_hole(key.term) && (!only_holes || own.formula != key.formula || own.negated != key.negated))
        continue;
      for (const ProcId part : calculus.is_hole(key.term) ? std::vector{own.term} : calculus.shape(own.term).parts) {
        Replacements binding;
        if (tried.emplace(&key, part).second && match(calculus, key.term, part, pinned, binding) &&
            binding.size() + pinned.size() == holes.size()) {
          if (!calculus.is_hole(part))
            attempts.push_back(cut_lemma(calculus, sequent, lemma, key, part, binding, true));
          if (calculus.is_hole(part) || std::ranges::count(sequent.facts, part, &Fact::term) > 0) {
            attempts.push_back(cut_lemma(calculus, sequent, lemma, key, part, binding, false));
          }
        }
      }
    }
  }
  return attempts;
}

}  // namespace ssar::sequent
