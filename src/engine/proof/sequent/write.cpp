#include "engine/proof/sequent/write.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/stack.h"
#include "kernel/sequent_parts.h"

namespace ssar::sequent {
namespace {

using nlohmann::json;

class ProofWriter {
 public:
  ProofWriter(const Store& store, const Claim& claim, const std::vector<const Claim*>& lemmas, const Proof& proof)
      : store_(store), lemmas_(lemmas), proof_(proof), claims_{&claim} {
    number_parts();
  }

  json write() {
    json sequents = json::array();
    for (const Node& one : proof_.nodes) sequents.push_back(node(one));
    json result{{"root", link(proof_.root)}, {"lemmas", json::array()}};
    result["sequents"] = std::move(sequents);
    result["terms"] = std::move(terms_);
    if (!guesses_.empty()) result["guesses"] = std::move(guesses_);
    for (std::size_t at = 1; at < claims_.size(); ++at) result["lemmas"].push_back(claims_[at]->name);
    return result;
  }

 private:
  using Operator = std::pair<ProcKind, std::uint32_t>;

  Operator operator_of(ProcId id) const {
    const Proc node = store_.processes[id];
    return {node.kind, node.kind == ProcKind::choice ? 0 : node.detail};
  }

  void number_parts() {
    const Parts parts = parts_of(store_, claims_);
    for (std::size_t at = 0; at < parts.formulas.size(); ++at) formulas_.emplace(parts.formulas[at], at);
    for (std::size_t at = 0; at < parts.terms.size(); ++at) operators_.emplace(operator_of(parts.terms[at]), at);
  }

  // Adding a lemma leaves the earlier positions as they are.
  template <typename Has>
  bool add_lemma_that(Has has) {
    const auto lemma =
        std::ranges::find_if(lemmas_, [&](const Claim* one) { return has(parts_of(store_, std::array{one})); });
    if (lemma == lemmas_.end()) return false;
    claims_.push_back(*lemma);
    number_parts();
    return true;
  }

  json formula(FormulaId id) {
    guard_stack();
    const auto has_it = [&](const Parts& parts) { return std::ranges::count(parts.formulas, id) > 0; };
    if (!formulas_.contains(id) && !add_lemma_that(has_it)) spell_out(id);
    return formulas_.at(id);
  }

  // Operands come before their formula. Only the body of a fixed point may come after it.
  void spell_out(FormulaId id) {
    const Formula node = store_.formulas[id];
    json entry{{"kind", kFormulaKindNames.at(static_cast<std::size_t>(node.kind))}, {"operands", json::array()}};
    if (node.kind != FormulaKind::variable) {
      for (const FormulaId operand : store_.formulas.children(id)) entry["operands"].push_back(formula(operand));
    }
    if (node.is_modality()) entry["actions"] = labels(store_.actions.members(node.labels));
    const std::size_t position = guesses_.size();
    if (!formulas_.try_emplace(id, json{{"guess", position}}).second) return;
    guesses_.push_back(std::move(entry));
    if (node.kind != FormulaKind::variable) return;
    const Variable& equation = store_.formulas.equation(id);
    const json body = formula(equation.body.value());
    guesses_[position].update(
        {{"least", equation.fixpoint == Fixpoint::least}, {"rank", equation.rank}, {"operands", json::array({body})}});
  }

  json labels(std::span<const ActionId> actions) const {
    json list = json::array();
    for (const ActionId action : actions) list.push_back(store_.actions.label(action));
    return list;
  }

  std::size_t term(ProcId id) {
    guard_stack();
    if (const auto known = term_numbers_.find(id); known != term_numbers_.end()) return known->second;
    json entry;
    if (const auto number = proof_.variables.number(id)) {
      entry = {{"variable", *number}, {"alphabet", labels(store_.actions.members(hole_alphabet(store_, id)))}};
    } else {
      const Operator own = operator_of(id);
      if (!operators_.contains(own)) {
        add_lemma_that([&](const Parts& parts) {
          return std::ranges::any_of(parts.terms, [&](ProcId part) { return operator_of(part) == own; });
        });
      }
      entry["part"] = operators_.at(own);
      if (!store_.processes[id].is_atom()) {
        for (const ProcId child : store_.processes.children(id)) entry["operands"].push_back(term(child));
      }
    }
    terms_.push_back(std::move(entry));
    return term_numbers_[id] = terms_.size() - 1;
  }

  json facts(const std::vector<Fact>& list) {
    json result = json::array();
    for (const Fact& fact : list) {
      json indices = json::array();
      for (const auto& [variable, ordinal] : fact.indices) indices.push_back(json::array({formula(variable), ordinal}));
      result.push_back(json::array({term(fact.term), formula(fact.formula), fact.negated, indices}));
    }
    return result;
  }

  json link(const Link& one) {
    json result{{"to", one.node}, {"terms", json::array()}, {"ordinals", one.ordinals}};
    for (const auto& [variable, value] : one.terms) result["terms"].push_back({term(variable), term(value)});
    return result;
  }

  json node(const Node& one) {
    const Inference& inference = one.inference;
    json result{{"facts", facts(one.sequent.facts)}, {"ordinals", one.sequent.ordinals},
                {"less", one.sequent.less},          {"rule", kRuleNames.at(static_cast<std::size_t>(inference.rule))},
                {"on", inference.principal},         {"premises", json::array()}};
    if (inference.smaller != 0) result["smaller"] = inference.smaller;
    if (!inference.cuts.empty()) result["cuts"] = facts(inference.cuts);
    if (inference.rule == Rule::unfold) result["call"] = term(inference.call);
    for (const Link& premise : one.premises) result["premises"].push_back(link(premise));
    return result;
  }

  const Store& store_;
  const std::vector<const Claim*>& lemmas_;
  const Proof& proof_;
  std::vector<const Claim*> claims_;
  std::map<FormulaId, json> formulas_;
  std::map<Operator, std::size_t> operators_;
  std::map<ProcId, std::size_t> term_numbers_;
  json terms_ = json::array();
  json guesses_ = json::array();
};

}  // namespace

std::string write_proof(const Store& store, const Claim& claim, const std::vector<const Claim*>& lemmas,
                        const Proof& proof) {
  return ProofWriter(store, claim, lemmas, proof).write().dump();
}

std::string write_counterexample(const Store& store, const std::vector<Instance>& instances,
                                 const std::vector<std::string>& games) {
  json result{{"holes", json::array()}, {"games", json::array()}};
  for (const Instance& instance : instances) {
    json& states = result["holes"].emplace_back(json::array());
    for (const Instance::State& state : instance.states) {
      json moves = json::array();
      for (const auto& [action, target] : state.moves)
        moves.push_back(json::array({store.actions.label(action), target}));
      states.push_back({{"moves", moves}, {"terminated", state.terminated}});
    }
  }
  for (const std::string& game : games) result["games"].push_back(json::parse(game));
  return result.dump();
}

}  // namespace ssar::sequent
