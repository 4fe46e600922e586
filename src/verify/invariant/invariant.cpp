// The evidence gives a set of states for each subformula. If each set lies within what its operator makes of its
// operands' sets, and every fixed point is a greatest one, then by Knaster and Tarski each set lies within the meaning
// of its subformula. For `fails` the same is shown of the negation.

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "verify/invariant/sets.h"

namespace ssar::verify {
namespace {

class InvariantChecker {
 public:
  InvariantChecker(const Obligation& obligation, const nlohmann::json& evidence)
      : obligation_(obligation),
        formulas_(obligation.store.formulas),
        holds_(obligation.verdict == Verdict::holds),
        product_(obligation, evidence),
        sets_(product_, evidence.at("nodes"), obligation.budget),
        roots_(as_list(evidence.at("sets"))) {
    if (!sets_.has_start(sets_.root(roots_.at(0)))) throw Rejected("the first set does not have the initial state");
  }

  void check_deadlock_freedom() {
    const StateSets::Node invariant = sets_.root(roots_.at(0));
    StateSets::Joints moves = matching(std::nullopt);
    if (!sets_.all_lead(invariant, moves, invariant)) throw Rejected("a move leaves the invariant");
    moves.push_back(&product_.ended);
    if (!sets_.some_leads(invariant, moves, StateSets::kEverything)) throw Rejected("the invariant has a deadlock");
  }

  void check_formula() {
    const std::vector<FormulaId> parts = subformulas(formulas_, obligation_.formula);
    for (std::size_t at = 0; at < parts.size(); ++at) of_parts_[parts[at]] = sets_.root(roots_.at(at));
    of_parts_[holds_ ? FormulaId::truth : FormulaId::falsity] = StateSets::kEverything;
    for (std::size_t at = 0; at < parts.size(); ++at) {
      if (!is_justified(parts[at])) throw Rejected(fmt::format("the set of subformula {} has a state too many", at));
    }
  }

 private:
  StateSets::Joints matching(std::optional<Labels> labels) const {
    StateSets::Joints found;
    for (const auto& [action, joints] : product_.moves) {
      if (labels && !obligation_.store.actions.contains(*labels, action)) continue;
      for (const Product::Joint& joint : joints) found.push_back(&joint);
    }
    return found;
  }

  bool is_justified(FormulaId formula) {
    const Formula node = formulas_[formula];
    const StateSets::Node set = of_parts_.at(formula);
    // Whether it is the first of a pair of dual kinds, once a `fails` has negated it.
    const auto acts_as = [&](FormulaKind first) { return (node.kind == first) == holds_; };
    std::vector<StateSets::Node> operands;
    for (const FormulaId operand : formulas_.children(formula)) operands.push_back(of_parts_.at(operand));
    if (formula == FormulaId::truth || formula == FormulaId::falsity) {
      return acts_as(FormulaKind::truth) || set == StateSets::kNothing;
    }
    if (formula == FormulaId::terminated || formula == FormulaId::not_terminated) {
      return acts_as(FormulaKind::terminated) ? sets_.some_leads(set, {&product_.ended}, StateSets::kEverything)
                                              : sets_.all_lead(set, {&product_.ended}, StateSets::kNothing);
    }
    if (node.is_junction()) {
      if (acts_as(FormulaKind::disjunction)) return sets_.is_covered(set, operands);
      return std::ranges::all_of(operands, [&](StateSets::Node operand) { return sets_.is_covered(set, {operand}); });
    }
    if (node.is_modality()) {
      return acts_as(FormulaKind::diamond) ? sets_.some_leads(set, matching(node.labels), operands.at(0))
                                           : sets_.all_lead(set, matching(node.labels), operands.at(0));
    }
    if (node.kind != FormulaKind::variable || (formulas_.equation(formula).fixpoint == Fixpoint::greatest) != holds_) {
      throw Rejected("invariants show nothing of this formula: it needs more than greatest fixed points");
    }
    return sets_.is_covered(set, operands);
  }

  const Obligation& obligation_;
  const Formulas& formulas_;
  bool holds_;
  Product product_;
  StateSets sets_;
  const nlohmann::json& roots_;
  std::map<FormulaId, StateSets::Node> of_parts_;
};

}  // namespace

void check_invariant(const Obligation& obligation, const nlohmann::json& evidence) {
  if (obligation.claim.kind == ClaimKind::deadlock_free && obligation.verdict == Verdict::holds) {
    InvariantChecker(obligation, evidence).check_deadlock_freedom();
  } else if (is_branching_time(obligation.store, obligation.claim)) {
    InvariantChecker(obligation, evidence).check_formula();
  } else {
    throw Rejected("invariants show nothing of this kind of claim");
  }
}

}  // namespace ssar::verify
