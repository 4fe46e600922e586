#pragma once

#include <map>
#include <set>
#include <vector>

#include "evidence/sequent_proof.h"
#include "kernel/claim.h"

namespace ssar::sequent {

// What a rule leaves to prove, after the search has forgotten what it no longer needs.
struct Subgoal {
  Sequent sequent;
  Replacements stands_for;  // for the variables that generalise a term
  std::set<Transition> moves;
};

// One way to go on from a sequent.
struct Attempt {
  Inference inference;
  std::vector<Subgoal> subgoals;
};

// What the parts of the search share: the store, the variables, and answers that are worth remembering.
class Calculus {
 public:
  Calculus(Store& terms, Budget& spending) : store(terms), budget(spending) {}

  // The kind of the formula once the fact's negation is pushed inward.
  FormulaKind kind(const Fact& fact) const;
  bool is_least(FormulaId variable, bool negated) const;
  bool is_outside(FormulaId outer, FormulaId inner) const;
  bool is_hole(ProcId term) const { return store.processes[term].kind == ProcKind::hole; }
  bool entails(const Fact& strong, const Fact& weak, const Sequent& order) const;

  struct Shape {
    std::vector<ProcId> holes;  // in the order of the text
    std::set<ProcId> pinned;    // those that a definition mentions, which cannot be renamed
    std::vector<ProcId> parts;  // outside definitions, parents first
    std::size_t width = 1;      // the components that run side by side now, and the relabellings around them
    bool spawns = false;        // see may_grow
  };
  const Shape& shape(ProcId term);
  std::size_t first_unused_variable(const Sequent& sequent);

  // The new facts, with those old ones that may still matter to them.
  Sequent focus(const Sequent& old, std::vector<Fact> news, const std::set<ProcId>& moved_terms);

  // One sequent for all that differ in names, order or repeated facts, and the link that leads back to the subgoal.
  std::pair<Sequent, Link> canonical(const Subgoal& subgoal);

  // Counts toward the effort of the round, and throws LimitReached when that is spent.
  void work(std::size_t units) { effort.add_states(units); }

  Store& store;
  Budget& budget;
  Budget effort;
  ProcessVariables variables;

 private:
  std::size_t width(ProcId term);
  bool depends_on(FormulaId formula, FormulaId variable);
  std::vector<Fact> essential_facts(const Sequent& sequent);

  std::map<ProcId, Shape> shapes_;
  std::map<ProcId, std::size_t> widths_;
  std::map<std::pair<FormulaId, FormulaId>, bool> dependence_;
};

Sequent sequent_of(const Claim& claim);

Fact with_term(Fact fact, ProcId term);
Fact with_formula(Fact fact, FormulaId formula);
Fact negation_of(Fact fact);

// The logical rule for the first fact that has one, or an axiom. None if only modalities are left.
std::vector<Attempt> logical_attempts(Calculus& calculus, const Sequent& sequent);

// Moves: of one diamond, of several at once, or of a part without holes. The likeliest come first.
std::vector<Attempt> step_attempts(Calculus& calculus, const Sequent& sequent);

// Subterm cuts on the goal's own indexed formula, for a term that spawns.
std::vector<Attempt> growth_cuts(Calculus& calculus, const Sequent& sequent);

// Cuts on an instance of each assertion of the lemma.
std::vector<Attempt> lemma_cuts(Calculus& calculus, const Sequent& sequent, const Sequent& lemma);

}  // namespace ssar::sequent
