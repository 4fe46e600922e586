#include "engine/proof/tagged_rules.h"

#include <fmt/core.h>

#include "kernel/alphabet.h"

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
  if (node.kind == ProcKind::action) return after_prefix(goal, node.action(), ProcId::done);
  if (node.kind == ProcKind::sequence && processes[node.left].kind == ProcKind::action) {
    return after_prefix(goal, processes[node.left].action(), node.right);
  }
  std::vector<Sequent> result;
  if (node.kind == ProcKind::choice) {
    for (const ProcId branch : processes.branches(goal.term)) {
      result.push_back({normal(branch), goal.formula, goal.context});
    }
  } else if (node.kind >= ProcKind::sequence) {
    result.push_back({node.left, goal.formula, enter({Frame::Place::left, goal.term, ActionId::idle, goal.context})});
  }
  if (node.is_composition()) {
    result.push_back({node.right, goal.formula, enter({Frame::Place::right, goal.term, ActionId::idle, goal.context})});
  }
  return result;
}

// The shift rules put the operators back around the target, one by one. At each product that the move enters from the
// right, the left operand may join in, which is a premise of its own.
std::vector<Sequent> Calculus::after_prefix(const Sequent& goal, ActionId action, ProcId target) {
  Actions& actions = store_.actions;
  std::vector<Sequent> result;
  for (ContextId context = goal.context; context != ContextId::none;) {
    const Frame frame = (*this)[context];
    Proc node = store_.processes[frame.node];
    (frame.place == Frame::Place::right ? node.right : node.left) = target;
    target = store_.processes.make(node);
    const bool has_partners = node.kind == ProcKind::product ||
                              (node.kind == ProcKind::ccs && action != ActionId::tau && !actions[action].pair) ||
                              (node.kind == ProcKind::parallel && actions.contains(node.set(), action));
    if (frame.place == Frame::Place::right && has_partners) {
      result.push_back({node.left, goal.formula, enter({Frame::Place::joining, target, action, frame.outer})});
    }
    const std::optional<ActionId> shown = shown_through(frame, action);
    if (!shown) return result;
    action = *shown;
    context = frame.outer;
  }
  const Formula modality = store_.formulas[goal.formula];
  if (actions.contains(modality.labels, action)) {
    result.push_back({normal(target), modality.operand(), ContextId::none, true});
  }
  return result;
}

std::optional<ActionId> Calculus::shown_through(const Frame& frame, ActionId action) {
  Actions& actions = store_.actions;
  const Proc node = store_.processes[frame.node];
  const bool joins = frame.place == Frame::Place::joining;
  switch (node.kind) {
    case ProcKind::sequence: return action;
    case ProcKind::product:
      return frame.place == Frame::Place::right ? actions.pair(ActionId::idle, action)
                                                : actions.pair(action, frame.action);
    case ProcKind::ccs:
      if (!joins) return action;
      return actions.known_co(action) == frame.action ? std::optional(ActionId::tau) : std::nullopt;
    case ProcKind::parallel:
      return (joins ? action == frame.action : !actions.contains(node.set(), action)) ? std::optional(action)
                                                                                      : std::nullopt;
    default: return relabel(store_, node, action);
  }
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
