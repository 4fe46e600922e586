#include <algorithm>
#include <nlohmann/json.hpp>

#include "kernel/sequent_parts.h"
#include "verify/checkers.h"
#include "verify/proofs/sequent_rules.h"

namespace ssar::verify {
namespace {

constexpr std::size_t kMostOrdinals = 1000;
constexpr std::size_t kMostVariables = 100'000;

// Reads a proof, and lets through only terms made by the claims' own operators, and ordinals that their sequent has.
class SequentProofReader {
 public:
  SequentProofReader(const Obligation& obligation, const nlohmann::json& evidence) : store_(obligation.store) {
    std::vector<const Claim*> claims{&obligation.claim};
    for (const auto& name : as_list(evidence.at("lemmas"))) {
      const auto lemma = std::ranges::find(obligation.claims, name.get<std::string>(), &Claim::name);
      if (lemma == obligation.claims.end()) throw Rejected("the proof uses a lemma that the specification lacks");
      claims.push_back(&*lemma);
    }
    parts_ = sequent::parts_of(store_, claims);
    if (evidence.contains("guesses")) read_guesses(as_list(evidence.at("guesses")));
    for (const auto& entry : as_list(evidence.at("terms"))) terms_.push_back(new_term(entry));
    for (const auto& entry : as_list(evidence.at("sequents"))) proof.nodes.push_back(node(entry));
    proof.root = link(evidence.at("root"));
  }

  sequent::Proof proof;

 private:
  template <typename Item>
  static Item pick(const std::vector<Item>& items, const nlohmann::json& position) {
    return items[index_below(position, items.size())];
  }

  FormulaId formula(const nlohmann::json& entry) const {
    return entry.is_object() ? pick(guesses_, entry.at("guess")) : pick(parts_.formulas, entry);
  }

  // Any formula will do for a cut. Operands come first, so each cycle passes through a fixed point, and no formula of a
  // claim can lead to a guess.
  void read_guesses(const nlohmann::json& list) {
    for (const auto& entry : list) guesses_.push_back(new_formula(entry));
    for (std::size_t at = 0; at < list.size(); ++at) {
      if (list.at(at).at("kind") != "fixpoint") continue;
      store_.formulas.define(store_.formulas[guesses_[at]].variable(), formula(list.at(at).at("operands").at(0)));
    }
  }

  FormulaId new_formula(const nlohmann::json& entry) {
    Formulas& formulas = store_.formulas;
    const auto* name = std::ranges::find(sequent::kFormulaKindNames, entry.at("kind").get<std::string>());
    if (name == sequent::kFormulaKindNames.end()) throw Rejected("a formula is of an unknown kind");
    const auto kind = static_cast<FormulaKind>(name - sequent::kFormulaKindNames.begin());
    if (kind == FormulaKind::variable) {
      const Fixpoint fixpoint = entry.at("least").get<bool>() ? Fixpoint::least : Fixpoint::greatest;
      return formulas.variable(formulas.declare("", fixpoint, {}, index_below(entry.at("rank"), INT32_MAX)));
    }
    std::vector<FormulaId> operands;
    for (const auto& operand : as_list(entry.at("operands"))) operands.push_back(formula(operand));
    if (kind == FormulaKind::conjunction) return formulas.conjunction(operands);
    if (kind == FormulaKind::disjunction) return formulas.disjunction(operands);
    if (kind < FormulaKind::conjunction) return formulas.make({kind});
    return formulas.make({kind, index(operands.at(0)), {actions(entry.at("actions"))}});
  }

  SetId actions(const nlohmann::json& labels) {
    std::vector<ActionId> members;
    for (const auto& label : as_list(labels)) members.push_back(store_.actions.from_label(label.get<std::string>()));
    return store_.actions.set(members);
  }

  ProcId new_term(const nlohmann::json& entry) {
    if (entry.contains("variable")) {
      return proof.variables.get(store_, actions(entry.at("alphabet")),
                                 index_below(entry.at("variable"), kMostVariables));
    }
    const ProcId part = pick(parts_.terms, entry.at("part"));
    if (!entry.contains("operands")) return part;
    std::vector<ProcId> operands;
    for (const auto& operand : as_list(entry.at("operands"))) operands.push_back(pick(terms_, operand));
    const ProcKind kind = store_.processes[part].kind;
    if (store_.processes[part].is_atom() ||
        (kind != ProcKind::choice && operands.size() != store_.processes.children(part).size())) {
      throw Rejected("a term has the wrong number of operands");
    }
    return store_.processes.with_children(part, operands);
  }

  std::vector<sequent::Fact> facts(const nlohmann::json& list, std::size_t ordinals) const {
    std::vector<sequent::Fact> result;
    for (const auto& entry : as_list(list)) {
      sequent::Fact fact{pick(terms_, entry.at(0)), formula(entry.at(1)), entry.at(2).get<bool>()};
      for (const auto& pair : as_list(entry.at(3))) {
        const FormulaId variable = formula(pair.at(0));
        if (store_.formulas[variable].kind != FormulaKind::variable) throw Rejected("an index is on no fixed point");
        fact.indices[variable] = index_below(pair.at(1), ordinals);
      }
      result.push_back(std::move(fact));
    }
    return result;
  }

  sequent::Link link(const nlohmann::json& entry) const {
    sequent::Link result{index_below(entry.at("to"), SIZE_MAX)};
    for (const auto& pair : as_list(entry.at("terms")))
      result.terms[pick(terms_, pair.at(0))] = pick(terms_, pair.at(1));
    for (const auto& ordinal : as_list(entry.at("ordinals")))
      result.ordinals.push_back(index_below(ordinal, kMostOrdinals));
    return result;
  }

  sequent::Node node(const nlohmann::json& entry) const {
    sequent::Node result;
    const std::size_t ordinals = result.sequent.ordinals = index_below(entry.at("ordinals"), kMostOrdinals);
    result.sequent.facts = facts(entry.at("facts"), ordinals);
    for (const auto& pair : as_list(entry.at("less"))) {
      result.sequent.less.emplace(index_below(pair.at(0), ordinals), index_below(pair.at(1), ordinals));
    }
    sequent::Inference& inference = result.inference;
    const auto* rule = std::ranges::find(sequent::kRuleNames, entry.at("rule").get<std::string>());
    if (rule == sequent::kRuleNames.end()) throw Rejected("a rule is unknown");
    inference.rule = static_cast<sequent::Rule>(rule - sequent::kRuleNames.begin());
    for (const auto& position : as_list(entry.at("on"))) {
      inference.principal.push_back(index_below(position, result.sequent.facts.size()));
    }
    if (entry.contains("smaller")) inference.smaller = index_below(entry.at("smaller"), ordinals);
    if (entry.contains("cuts")) inference.cuts = facts(entry.at("cuts"), ordinals);
    if (entry.contains("call")) inference.call = pick(terms_, entry.at("call"));
    for (const auto& premise : as_list(entry.at("premises"))) result.premises.push_back(link(premise));
    return result;
  }

  Store& store_;
  sequent::Parts parts_;
  std::vector<FormulaId> guesses_;
  std::vector<ProcId> terms_;
};

void check_proof(const Obligation& obligation, const nlohmann::json& evidence) {
  SequentProofReader reader(obligation, evidence);
  check_inferences(obligation.store, obligation.claim, reader.proof, obligation.budget);
  check_discharge(obligation.store, reader.proof, obligation.budget);
}

ProcId read_instance(Store& store, ProcId hole, const nlohmann::json& states) {
  sequent::Instance instance;
  for (const auto& entry : as_list(states)) {
    auto& state = instance.states.emplace_back();
    state.terminated = entry.at("terminated").get<bool>();
    for (const auto& move : as_list(entry.at("moves"))) {
      const ActionId action = store.actions.from_label(move.at(0).get<std::string>());
      if (!store.actions.contains(hole_alphabet(store, hole), action))
        throw Rejected("an instance leaves its hole's alphabet");
      state.moves.emplace_back(action, index_below(move.at(1), states.size()));
    }
  }
  return sequent::as_process(store, instance, "Instance");
}

// With the instances in the holes, all on the left hold and all on the right fail.
void check_counterexample(const Obligation& obligation, const nlohmann::json& evidence) {
  Store& store = obligation.store;
  Replacements filling;
  for (const ProcId hole : sequent::holes_of(store, obligation.claim)) {
    const std::size_t position = filling.size();
    filling[hole] = read_instance(store, hole, evidence.at("holes").at(position));
  }
  const std::vector<Assertion> assertions = sequent::assertions_of(obligation.claim);
  const Claim plain{.kind = ClaimKind::satisfies};
  for (std::size_t at = 0; at < assertions.size(); ++at) {
    const ProcId filled = fill_holes(store, assertions[at].process, filling);
    check_game({store, plain, obligation.claims, filled, assertions[at].formula,
                verdict_of(at < obligation.claim.assumptions.size()), obligation.budget},
               evidence.at("games").at(at));
  }
}

}  // namespace

void check_sequent(const Obligation& obligation, const nlohmann::json& evidence) {
  if (obligation.claim.kind != ClaimKind::sequent) throw Rejected("the claim is no sequent");
  (obligation.verdict == Verdict::fails ? check_counterexample : check_proof)(obligation, evidence);
}

}  // namespace ssar::verify
