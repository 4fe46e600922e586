#include "verify/proofs/sequent_rules.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "kernel/alphabet.h"
#include "verify/checkers.h"

namespace ssar::verify {
namespace {

using sequent::Fact;
using sequent::Link;
using sequent::Node;
using sequent::Ordinal;
using sequent::Rule;
using sequent::Sequent;

bool acts_as_least(const Store& store, FormulaId variable, bool negated) {
  return (store.formulas.equation(variable).fixpoint == Fixpoint::least) != negated;
}

Fact moved(Fact fact, ProcId term, FormulaId formula) {
  fact.term = term;
  fact.formula = formula;
  return fact;
}

Fact opposite(Fact fact) {
  fact.negated = !fact.negated;
  return fact;
}

class InferenceChecker {
 public:
  InferenceChecker(Store& store, sequent::Proof& proof, Budget& budget)
      : store_(store), proof_(proof), budget_(budget) {}

  void check_root(const Claim& claim) {
    Sequent goal;
    for (const Assertion& left : claim.assumptions) goal.facts.push_back({left.process, left.formula, false});
    for (const Assertion& right : claim.conclusions) goal.facts.push_back({right.process, right.formula, true});
    if (!covers(proof_.root, goal)) throw Rejected("the proof is not about this claim");
  }

  void check(std::size_t number) {
    const Node& node = proof_.nodes[number];
    number_ = number;
    for (const Sequent& premise : premises(node)) {
      require(std::ranges::any_of(node.premises, [&](const Link& link) { return covers(link, premise); }),
              "has a premise that nothing proves");
    }
  }

 private:
  void require(bool condition, const char* fault) const {
    if (!condition) throw Rejected(fmt::format("sequent {} {}", number_, fault));
  }

  // Whether the fact reads as `positive` once its negation is pushed inward, where `negative` is the dual kind.
  bool is(const Fact& fact, FormulaKind positive, FormulaKind negative) const {
    return store_.formulas[fact.formula].kind == (fact.negated ? negative : positive);
  }

  // Approximants of a least fixed point grow with the ordinal, those of a greatest shrink, and no index is the limit.
  bool implies(const Fact& strong, const Fact& weak, const Sequent& order) const {
    if (strong.term != weak.term || strong.formula != weak.formula || strong.negated != weak.negated) return false;
    const auto bounded = [&](const Fact& low, const Fact& high, bool least) {
      return std::ranges::all_of(high.indices, [&](const auto& entry) {
        if (acts_as_least(store_, entry.first, high.negated) != least) return true;
        const auto own = low.indices.find(entry.first);
        return own != low.indices.end() &&
               (own->second == entry.second || order.less.contains({own->second, entry.second}));
      });
    };
    return bounded(strong, weak, true) && bounded(weak, strong, false);
  }

  bool covers(const Link& link, const Sequent& premise) {
    const Sequent& general = proof_.nodes.at(link.node).sequent;
    if (link.ordinals.size() != general.ordinals) return false;
    if (std::ranges::any_of(link.ordinals, [&](Ordinal one) { return one >= premise.ordinals; })) return false;
    for (const auto& [low, high] : general.less) {
      if (!premise.less.contains({link.ordinals.at(low), link.ordinals.at(high)})) return false;
    }
    for (const auto& [variable, term] : link.terms) {
      if (!proof_.variables.number(variable)) return false;
      if (store_.actions.subtract(alphabet(store_, term), hole_alphabet(store_, variable)) != SetId::empty)
        return false;
    }
    return std::ranges::all_of(general.facts, [&](Fact wanted) {
      budget_.tick();
      wanted.term = substitute(store_, wanted.term, link.terms);
      for (auto& entry : wanted.indices) entry.second = link.ordinals.at(entry.second);
      return std::ranges::any_of(premise.facts, [&](const Fact& known) { return implies(known, wanted, premise); });
    });
  }

  std::vector<Sequent> premises(const Node& node) {
    const auto& inference = node.inference;
    const auto principal = [&](std::size_t at) { return node.sequent.facts.at(inference.principal.at(at)); };
    Sequent base = ordinals_of_premises(store_, node);
    base.facts = node.sequent.facts;
    std::vector<Sequent> result;
    switch (inference.rule) {
      case Rule::axiom: require(implies(principal(0), opposite(principal(1)), base), "is no axiom"); return {};
      case Rule::logic:
        for (const std::vector<Fact>& facts : cases(principal(0), node)) {
          std::ranges::copy(facts, std::back_inserter(result.emplace_back(base).facts));
        }
        return result;
      case Rule::step: return step(node);
      case Rule::cut:
        for (const Fact& cut : inference.cuts) {
          for (const auto& entry : cut.indices) require(entry.second < base.ordinals, "cuts on an unknown ordinal");
          result.emplace_back(base).facts.push_back(opposite(cut));
          base.facts.push_back(cut);
        }
        return result.push_back(base), result;
      case Rule::unfold:
        require(store_.processes[inference.call].kind == ProcKind::call, "unfolds what is no call");
        for (Fact& fact : base.facts) {
          fact.term = substitute(store_, fact.term, {{inference.call, store_.processes.body(inference.call)}});
        }
        return {base};
    }
    throw Rejected("a rule is unknown");
  }

  // If the fact is true, then so is all of one of these lists.
  std::vector<std::vector<Fact>> cases(const Fact& fact, const Node& node) {
    using enum FormulaKind;
    if (is(fact, falsity, truth)) return {};
    if (is(fact, variable, variable)) return {{unfolded(fact, node)}};
    std::vector<Fact> parts;
    if (store_.formulas[fact.formula].is_junction()) {
      for (const FormulaId operand : store_.formulas.operands(fact.formula))
        parts.push_back(moved(fact, fact.term, operand));
    } else {
      require(is(fact, terminated, terminated) || is(fact, not_terminated, not_terminated), "has no logical rule");
      const auto holes = termination_needs(store_, fact.term, budget_);
      const bool ended = is(fact, terminated, not_terminated);
      if (!holes) return std::vector<std::vector<Fact>>(ended ? 0 : 1);
      for (const ProcId hole : *holes) parts.push_back({hole, FormulaId::terminated, !ended});
    }
    if (is(fact, conjunction, disjunction) || is(fact, terminated, not_terminated)) return {parts};
    std::vector<std::vector<Fact>> alternatives;
    alternatives.reserve(parts.size());
    for (const Fact& part : parts) alternatives.emplace_back(1, part);
    return alternatives;
  }

  Fact unfolded(const Fact& fact, const Node& node) const {
    const Variable& equation = store_.formulas.equation(fact.formula);
    Fact body = moved(fact, fact.term, equation.body.value());
    std::erase_if(body.indices, [&](const auto& entry) {
      return std::pair(store_.formulas.equation(entry.first).rank, entry.first) >
             std::pair(equation.rank, fact.formula);
    });
    if (acts_as_least(store_, fact.formula, fact.negated)) {
      body.indices[fact.formula] = node.sequent.ordinals;
    } else if (const auto own = body.indices.find(fact.formula); own != body.indices.end()) {
      require(node.sequent.less.contains({node.inference.smaller, own->second}), "unfolds at no smaller ordinal");
      own->second = node.inference.smaller;
    }
    return body;
  }

  std::vector<Sequent> step(const Node& node) {
    std::size_t next_variable = 0;
    for (const Fact& fact : node.sequent.facts) {
      for (const ProcId part : subterms(store_.processes, fact.term)) {
        if (const auto number = proof_.variables.number(part)) next_variable = std::max(next_variable, *number + 1);
      }
    }
    std::vector<std::pair<Sequent, std::set<Transition>>> choices{{node.sequent, {}}};
    for (const std::size_t position : node.inference.principal) {
      const Fact& fact = node.sequent.facts.at(position);
      require(is(fact, FormulaKind::diamond, FormulaKind::box), "steps on what is no diamond");
      const Formula diamond = store_.formulas[fact.formula];
      const auto earlier = std::exchange(choices, {});
      for (const OpenMove& move : possible_moves(store_, fact.term, proof_.variables, next_variable, budget_)) {
        if (!store_.actions.contains(diamond.labels, move.action)) continue;
        for (const auto& choice : earlier) {
          budget_.tick();
          auto& [premise, known] = choices.emplace_back(choice);
          premise.facts.push_back(moved(fact, move.target, diamond.operand()));
          for (const ProcId hole : move.ended) premise.facts.push_back({hole, FormulaId::terminated});
          known.insert(move.needs.begin(), move.needs.end());
        }
      }
    }
    std::vector<Sequent> result;
    for (auto& [premise, known] : choices) {
      if (push_boxes(node.sequent, premise, known)) result.push_back(std::move(premise));
    }
    return result;
  }

  // False if the premise is absurd: a hole that has terminated moves.
  bool push_boxes(const Sequent& conclusion, Sequent& premise, const std::set<Transition>& known) {
    std::set<ProcId> ended;
    for (const Fact& fact : premise.facts) {
      if (is(fact, FormulaKind::terminated, FormulaKind::not_terminated)) ended.insert(fact.term);
    }
    if (std::ranges::any_of(known, [&](const Transition& one) { return ended.contains(one.source); })) return false;
    for (const Fact& fact : conclusion.facts) {
      if (!is(fact, FormulaKind::box, FormulaKind::diamond)) continue;
      const Formula box = store_.formulas[fact.formula];
      for (const OpenMove& move : implied_moves(store_, fact.term, known, budget_)) {
        if (store_.actions.contains(box.labels, move.action) && std::ranges::includes(ended, move.ended)) {
          premise.facts.push_back(moved(fact, move.target, box.operand()));
        }
      }
    }
    return true;
  }

  Store& store_;
  sequent::Proof& proof_;
  Budget& budget_;
  std::size_t number_ = 0;
};

}  // namespace

Sequent ordinals_of_premises(const Store& store, const Node& node) {
  Sequent order{{}, node.sequent.ordinals, node.sequent.less};
  if (node.inference.rule != Rule::logic) return order;
  const Fact& fact = node.sequent.facts.at(node.inference.principal.at(0));
  if (store.formulas[fact.formula].kind != FormulaKind::variable || !acts_as_least(store, fact.formula, fact.negated)) {
    return order;
  }
  const Ordinal fresh = order.ordinals++;
  if (const auto own = fact.indices.find(fact.formula); own != fact.indices.end()) {
    order.less.emplace(fresh, own->second);
    for (const auto& [low, high] : node.sequent.less) {
      if (low == own->second) order.less.emplace(fresh, high);
    }
  }
  return order;
}

void check_inferences(Store& store, const Claim& claim, sequent::Proof& proof, Budget& budget) {
  InferenceChecker checker(store, proof, budget);
  checker.check_root(claim);
  for (std::size_t number = 0; number < proof.nodes.size(); ++number) checker.check(number);
}

}  // namespace ssar::verify
