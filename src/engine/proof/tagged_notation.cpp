#include "engine/proof/tagged_notation.h"

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include "base/stack.h"
#include "kernel/print.h"

namespace ssar::tagged {
namespace {

constexpr std::size_t kLongestSide = 100;

}  // namespace

// The printers show a variable without a body, and a call, by its name. So names are given by making such copies.
Notation::Notation(Store& store, Calculus& calculus, ProcId process, FormulaId formula)
    : store_(store), calculus_(calculus) {
  for (const ProcId term : subterms(store.processes, process)) {
    if (store.processes[term].kind != ProcKind::call) continue;
    const ProcId body = calculus.normal(term);
    const ProcForm form = store.processes[body].form();
    if (form != ProcForm::inert && form != ProcForm::action) calls_.try_emplace(body, term);
  }
  absl::flat_hash_set<std::string> taken;
  for (const FormulaId part : subformulas(store.formulas, formula)) {
    if (store.formulas[part].kind != FormulaKind::variable) continue;
    const Variable& variable = store.formulas.equation(part);
    std::string name = variable.name.empty() ? "X" : variable.name;
    while (!taken.insert(name).second) name += std::to_string(variables_.size());
    variables_.push_back(part);
    formulas_[part] = store.formulas.variable(store.formulas.declare(name, variable.fixpoint, {}, variable.rank));
  }
}

ProcId Notation::with_names(ProcId term) {
  guard_stack();
  if (const auto call = calls_.find(term); call != calls_.end()) return call->second;
  if (const auto known = terms_.find(term); known != terms_.end()) return known->second;
  Proc node = store_.processes[term];
  if (node.op().operands == 0) return term;
  node.left = with_names(node.left);
  if (node.is_composition()) node.right = with_names(node.right);
  return terms_[term] = store_.processes.make(node);
}

FormulaId Notation::with_names(FormulaId formula) {
  guard_stack();
  if (const auto known = formulas_.find(formula); known != formulas_.end()) return known->second;
  Formulas& formulas = store_.formulas;
  Formula node = formulas[formula];
  std::vector<FormulaId> children = formulas.children(formula);
  for (FormulaId& child : children) child = with_names(child);
  if (node.is_modality()) node.detail = index(children.front());
  return formulas_[formula] = node.kind == FormulaKind::conjunction   ? formulas.conjunction(std::move(children))
                              : node.kind == FormulaKind::disjunction ? formulas.disjunction(std::move(children))
                                                                      : formulas.make(node);
}

ProcId Notation::marked(const std::string& before, ProcId term, const std::string& after) {
  const DefinitionId definition =
      store_.processes.declare(before + show_process(store_, with_names(term), kLongestSide) + after);
  store_.processes.define(definition, term);
  return store_.processes.call(definition);
}

std::string Notation::binder(FormulaId variable) {
  const Variable& named = store_.formulas.equation(formulas_.at(variable));
  return (named.fixpoint == Fixpoint::least ? "μ" : "ν") + named.name;
}

std::string Notation::sequent(const Sequent& goal, const std::string& tags) {
  ProcId whole = goal.context == ContextId::none ? with_names(goal.term) : marked("⟦", goal.term, "⟧");
  const ProcId focus = whole;
  for (ContextId context = goal.context; context != ContextId::none; context = calculus_[context].outer) {
    const Frame& frame = calculus_[context];
    Proc node = store_.processes[frame.node];
    if (frame.place == Frame::Place::right) {
      node = {node.kind, with_names(node.left), whole, node.detail};
    } else if (frame.place == Frame::Place::joining) {
      const std::string move = fmt::format("(-{}-> ", store_.actions.label(frame.action));
      node = {node.kind, whole, marked(move, calculus_.normal(node.right), ")"), node.detail};
    } else {
      node = {node.kind, whole, node.is_composition() ? with_names(node.right) : node.right, node.detail};
    }
    whole = store_.processes.make(node);
  }
  std::string left = show_process(store_, whole, kLongestSide);
  if (whole != focus && left.find("⟧") == std::string::npos) left = "… " + show_process(store_, focus) + " …";
  const bool is_variable = store_.formulas[goal.formula].kind == FormulaKind::variable;
  return left + " ⊢ " +
         (is_variable ? binder(goal.formula) + tags : show_formula(store_, with_names(goal.formula), kLongestSide));
}

std::vector<std::string> Notation::legend() {
  constexpr std::size_t kMostLines = 12;
  std::vector<std::string> lines;
  for (const FormulaId variable : variables_) {
    if (lines.size() == kMostLines) {
      lines.push_back(fmt::format("and {} more", variables_.size() - kMostLines));
      break;
    }
    const FormulaId body = with_names(store_.formulas.equation(variable).body.value());
    lines.push_back(
        fmt::format("{} {}. {}", lines.empty() ? "with" : "and", binder(variable), show_formula(store_, body)));
  }
  return lines;
}

}  // namespace ssar::tagged
