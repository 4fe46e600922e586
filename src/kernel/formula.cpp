#include "kernel/formula.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "base/reachable.h"
#include "kernel/on_demand.h"

namespace ssar {
namespace {

FormulaKind dual_kind(FormulaKind kind) {
  switch (kind) {
    case FormulaKind::truth: return FormulaKind::falsity;
    case FormulaKind::falsity: return FormulaKind::truth;
    case FormulaKind::terminated: return FormulaKind::not_terminated;
    case FormulaKind::not_terminated: return FormulaKind::terminated;
    case FormulaKind::conjunction: return FormulaKind::disjunction;
    case FormulaKind::disjunction: return FormulaKind::conjunction;
    case FormulaKind::diamond: return FormulaKind::box;
    case FormulaKind::box: return FormulaKind::diamond;
    case FormulaKind::all_runs: return FormulaKind::some_runs;
    case FormulaKind::some_runs: return FormulaKind::all_runs;
    case FormulaKind::at: return FormulaKind::not_at;
    case FormulaKind::not_at: return FormulaKind::at;
    default: return kind;
  }
}

}  // namespace

Formulas::Formulas() {
  for (const auto kind :
       {FormulaKind::truth, FormulaKind::falsity, FormulaKind::terminated, FormulaKind::not_terminated}) {
    make({.kind = kind});
  }
}

FormulaId Formulas::make(Formula node) {
  const std::uint64_t hash =
      mix_hash(mix_hash(0, std::uint64_t{index(node.labels.among)} << 32U | index(node.labels.except)),
               std::uint64_t{node.detail} << 8U | static_cast<std::uint8_t>(node.kind));
  if (const auto known = table_.find(hash, [&](std::uint32_t id) { return nodes_[id] == node; })) {
    return id_at<FormulaId>(*known);
  }
  table_.add(hash, nodes_.size());
  nodes_.push_back(node);
  return id_at<FormulaId>(nodes_.size() - 1);
}

FormulaId Formulas::junction(FormulaKind kind, FormulaId unit, std::vector<FormulaId> operands) {
  if (operands.empty()) return unit;
  if (operands.size() == 1) return operands.front();
  return make({.kind = kind, .detail = index(lists_.intern(std::move(operands)))});
}

FormulaId Formulas::conjunction(std::vector<FormulaId> operands) {
  return junction(FormulaKind::conjunction, FormulaId::truth, std::move(operands));
}

FormulaId Formulas::disjunction(std::vector<FormulaId> operands) {
  return junction(FormulaKind::disjunction, FormulaId::falsity, std::move(operands));
}

VariableId Formulas::declare(std::string name, Fixpoint fixpoint, Span span, std::optional<std::uint32_t> rank) {
  const std::uint32_t chosen = rank.value_or(next_rank_);
  next_rank_ = std::max(next_rank_, chosen + 1);
  variables_.push_back({std::move(name), fixpoint, chosen, span, std::nullopt});
  return id_at<VariableId>(variables_.size() - 1);
}

FormulaId Formulas::at(std::shared_ptr<CallTest> test, bool is_positive) {
  tests_.push_back(std::move(test));
  return make({is_positive ? FormulaKind::at : FormulaKind::not_at, static_cast<std::uint32_t>(tests_.size() - 1), {}});
}

FormulaId Formulas::on_demand(std::string name, Span span, std::shared_ptr<FormulaMaker> maker) {
  const VariableId id = declare(std::move(name), Fixpoint::greatest, span);
  variables_.back().maker = std::move(maker);
  return variable(id);
}

std::vector<FormulaId> Formulas::children(FormulaId id) const {
  const Formula node = (*this)[id];
  if (node.is_junction()) return {operands(id).begin(), operands(id).end()};
  if (node.kind == FormulaKind::variable) {
    if (equation(id).maker)
      throw NotListed("this needs every instance of the formula, and those of `" + equation(id).name +
                      "` are made on demand");
    const auto& body = equation(id).body;
    return body ? std::vector{*body} : std::vector<FormulaId>{};
  }
  if (node.kind >= FormulaKind::diamond && !node.is_call_test()) return {node.operand()};
  return {};
}

void Formulas::roll_back(Mark mark) {
  truncate_to(nodes_, mark.nodes);
  table_.truncate(mark.nodes);
  lists_.truncate(mark.lists);
  truncate_to(variables_, mark.variables);
  truncate_to(tests_, mark.tests);
  next_rank_ = mark.next_rank;
}

std::vector<FormulaId> subformulas(const Formulas& formulas, FormulaId root) {
  return reachable(root, [&](FormulaId id) { return formulas.children(id); });
}

FormulaId negate(Formulas& formulas, FormulaId formula) {
  // In order of id, operands come before their parents; only the body of a variable may come after it.
  std::vector<FormulaId> parts = subformulas(formulas, formula);
  std::ranges::sort(parts);
  absl::flat_hash_map<FormulaId, FormulaId> dual;
  for (const FormulaId part : parts) {
    Formula node = formulas[part];
    if (node.kind == FormulaKind::variable) {
      const Variable& original = formulas.equation(part);
      const Fixpoint other = original.fixpoint == Fixpoint::least ? Fixpoint::greatest : Fixpoint::least;
      dual[part] = formulas.variable(formulas.declare(original.name, other, original.span, original.rank));
      continue;
    }
    std::vector<FormulaId> operands = formulas.children(part);
    for (FormulaId& operand : operands) operand = dual.at(operand);
    node.kind = dual_kind(node.kind);
    if (!operands.empty()) node.detail = index(operands.front());
    dual[part] = node.kind == FormulaKind::conjunction   ? formulas.conjunction(std::move(operands))
                 : node.kind == FormulaKind::disjunction ? formulas.disjunction(std::move(operands))
                                                         : formulas.make(node);
  }
  for (const FormulaId part : parts) {
    if (formulas[part].kind != FormulaKind::variable) continue;
    formulas.define(formulas[dual.at(part)].variable(), dual.at(formulas.equation(part).body.value()));
  }
  return dual.at(formula);
}

bool has_call_test(const Formulas& formulas, FormulaId root) {
  return formulas.has_tests() && std::ranges::any_of(subformulas(formulas, root),
                                                     [&](FormulaId part) { return formulas[part].is_call_test(); });
}

bool has_path_formula(const Formulas& formulas, FormulaId root) {
  return std::ranges::any_of(subformulas(formulas, root), [&](FormulaId part) {
    return formulas[part].kind == FormulaKind::all_runs || formulas[part].kind == FormulaKind::some_runs;
  });
}

}  // namespace ssar
