#include "engine/proof/tagged_rules.h"

#include <fmt/core.h>

#include "base/stack.h"
#include "kernel/csp_operators.h"
#include "kernel/synchronisation.h"

namespace ssar::tagged {

ContextId Calculus::enter(const Frame& frame) {
  const auto [entry, is_new] =
      numbers_.try_emplace({frame.place, frame.node, frame.action, frame.outer}, id_at<ContextId>(frames_.size()));
  if (is_new) frames_.push_back(frame);
  return entry->second;
}

std::vector<Sequent> Calculus::options(const Sequent& goal) {
  if (store_.formulas[goal.formula].is_modality()) return modal_options(goal);
  std::vector<Sequent> result;
  for (const FormulaId child : store_.formulas.children(goal.formula)) result.push_back({goal.term, child});
  return result;
}

std::vector<Sequent> Calculus::modal_options(const Sequent& goal) {
  const Processes& processes = store_.processes;
  const Proc node = processes[goal.term];
  std::vector<Sequent> result;
  const auto descend = [&](ProcId operand, Frame::Place place) {
    result.push_back({operand, goal.formula, enter({place, goal.term, ActionId::idle, goal.context})});
  };
  switch (node.form()) {
    case ProcForm::inert:
    case ProcForm::call:
    case ProcForm::hole: break;
    case ProcForm::contest:
    case ProcForm::priority: refuse_csp_operator("the proof engine", node);
    case ProcForm::action: shift(goal.formula, node.action(), ProcId::done, goal.context, result); break;
    case ProcForm::choice:
      for (const ProcId branch : processes.branches(goal.term)) {
        result.push_back({normal(branch), goal.formula, goal.context});
      }
      break;
    case ProcForm::sequence:
      if (processes[node.left].kind == ProcKind::action) {
        shift(goal.formula, processes[node.left].action(), node.right, goal.context, result);
        break;
      }
      [[fallthrough]];
    case ProcForm::relabelling: descend(node.left, Frame::Place::left); break;
    case ProcForm::composition:
      descend(node.left, Frame::Place::left);
      descend(node.right, Frame::Place::right);
      break;
  }
  return result;
}

// The shift rules put the operators back around the target, one by one. At each product that the move enters from the
// right, the left operand may join in, which is a premise of its own.
void Calculus::shift(FormulaId modality, ActionId action, ProcId target, ContextId context,
                     std::vector<Sequent>& premises) {
  guard_stack();
  if (context == ContextId::none) {
    const Formula node = store_.formulas[modality];
    if (store_.actions.contains(node.labels, action))
      premises.push_back({normal(target), node.operand(), context, true});
    return;
  }
  const Frame frame = (*this)[context];
  Proc node = store_.processes[frame.node];
  (frame.place == Frame::Place::right ? node.right : node.left) = target;
  target = store_.processes.make(node);
  Shown shown{action};
  if (frame.place == Frame::Place::right) {
    const Treatment treatment = treat(store_, node, Side::right, action);
    if (treatment.partners != Treatment::Partners::none) {
      premises.push_back({node.left, modality, enter({Frame::Place::joining, target, action, frame.outer})});
    }
    shown = treatment.alone;
  } else if (node.is_static()) {
    shown = synchronise(store_, node, action, frame.action);
  }
  for (const ActionId outside : shown) shift(modality, outside, target, frame.outer, premises);
}

std::string Calculus::rule_name(const Sequent& goal, std::optional<std::size_t> pick, std::size_t premises) const {
  switch (store_.formulas[goal.formula].kind) {
    case FormulaKind::truth: return "true";
    case FormulaKind::terminated: return "terminated";
    case FormulaKind::not_terminated: return "!terminated";
    case FormulaKind::conjunction: return "∧";
    case FormulaKind::disjunction: return fmt::format("∨{}", pick.value());
    case FormulaKind::variable: return store_.formulas.equation(goal.formula).fixpoint == Fixpoint::least ? "μ" : "ν1";
    default: break;
  }
  const Proc node = store_.processes[goal.term];
  const std::string side = (*this)[goal.context].place == Frame::Place::right ? "×" : "";
  const std::string modality = pick ? "<>" : "[]";
  const std::string which = pick ? std::to_string(*pick) : "";
  if (node.is_composition()) return side + (pick ? "×<*>" : "×[*]") + which;
  const bool is_sequence = node.kind == ProcKind::sequence;
  if (store_.processes[is_sequence ? node.left : goal.term].kind == ProcKind::action) {
    return side + "." + modality + (pick || !side.empty() ? "" : premises > 0 ? "0" : "1");
  }
  if (is_sequence) return side + ";" + modality;
  if (node.kind == ProcKind::choice) return side + "+" + modality + which;
  if (node.kind == ProcKind::hide || node.kind == ProcKind::rename) return side + "{}" + modality;
  return side + (node.is_relabelling() ? "↾" : "0") + modality;
}

}  // namespace ssar::tagged
