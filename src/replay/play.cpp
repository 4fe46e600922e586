#include "replay/play.h"

#include <algorithm>

#include "base/reachable.h"
#include "kernel/on_demand.h"

namespace ssar {

const std::vector<ActionId>& Standstill::offers() {
  if (!offers_) offers_ = stepper_.offers(state_);
  return *offers_;
}

bool Standstill::settles(FormulaId formula) {
  // A formula that comes back to itself without a move is not settled by that.
  if (const auto [known, is_new] = settled_.try_emplace(formula, false); !is_new) return known->second;
  const bool result = test(formula);
  return settled_[formula] = result;
}

bool Standstill::test(FormulaId formula) {
  stepper_.spend();
  const Formula node = formulas_[formula];
  const bool holds = verdict_ == Verdict::holds;
  if (formula <= FormulaId::falsity) return (formula == FormulaId::truth) == holds;
  if (formula <= FormulaId::not_terminated) {
    return (stepper_.rules().terminated(state_) == (formula == FormulaId::terminated)) == holds;
  }
  if (node.is_call_test())
    return (passes_test(stepper_.rules(), formulas_.test(formula), state_) == (node.kind == FormulaKind::at)) == holds;
  if (node.is_modality()) {
    if (node.kind != losers_modality(verdict_)) return false;
    stepper_.spend(offers().size() / 8);
    const Actions& actions = stepper_.store().actions;
    return std::ranges::none_of(offers(), [&](ActionId action) { return actions.contains(node.labels, action); });
  }
  const std::vector<FormulaId> parts = formulas_.children(formula);
  const auto is_settled = [&](FormulaId part) { return settles(part); };
  return node.kind == losers_junction(verdict_) ? std::ranges::all_of(parts, is_settled)
                                                : std::ranges::any_of(parts, is_settled);
}

std::vector<FormulaId> Standstill::reasons(FormulaId formula) {
  const auto is_compound = [&](FormulaId id) {
    return formulas_[id].is_junction() || formulas_[id].kind == FormulaKind::variable;
  };
  std::vector<FormulaId> found = reachable(formula, [&](FormulaId id) -> std::vector<FormulaId> {
    if (!is_compound(id)) return {};
    std::vector<FormulaId> parts = formulas_.children(id);
    std::erase_if(parts, [&](FormulaId part) { return !settles(part); });
    if (formulas_[id].kind != losers_junction(verdict_) && parts.size() > 1) parts.resize(1);
    return parts;
  });
  std::erase_if(found, is_compound);
  return found;
}

std::vector<FormulaId> Standstill::ways_on(FormulaId formula) {
  std::vector<FormulaId> found = reachable(formula, [&](FormulaId id) -> std::vector<FormulaId> {
    stepper_.spend();
    if (formulas_[id].is_modality()) return {};
    std::vector<FormulaId> parts = formulas_.children(id);
    if (formulas_[id].kind != losers_junction(verdict_)) return parts;
    std::erase_if(parts, [&](FormulaId part) { return settles(part); });
    // One run cannot answer two options of the loser, unless they are one move.
    const auto is_move = [&](FormulaId part) { return formulas_[part].kind == losers_modality(verdict_); };
    if (parts.size() > 1 && !std::ranges::all_of(parts, is_move)) return {};
    return parts;
  });
  std::erase_if(found, [&](FormulaId id) { return !formulas_[id].is_modality(); });
  return found;
}

}  // namespace ssar
