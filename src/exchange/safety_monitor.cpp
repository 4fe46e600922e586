#include "exchange/safety_monitor.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "base/reachable.h"
#include "base/stack.h"
#include "kernel/pattern_test.h"

namespace ssar {
namespace {

class MonitorBuilder {
 public:
  MonitorBuilder(const Formulas& formulas, Budget& budget) : formulas_(formulas), budget_(budget) {}

  std::optional<SafetyMonitor> run(FormulaId root) {
    SafetyMonitor monitor;
    number(root);
    monitor.violated = number(FormulaId::falsity);
    while (monitor.states.size() < positions_.size()) {
      const FormulaId position = positions_[monitor.states.size()];
      SafetyMonitor::State& state = monitor.states.emplace_back();
      if (position == FormulaId::falsity) continue;
      for (const FormulaId part : reachable(position, [&](FormulaId id) { return conjuncts(id); })) {
        budget_.tick();
        if (!add(part, state)) return std::nullopt;
      }
    }
    return monitor;
  }

 private:
  std::uint32_t number(FormulaId formula) {
    const auto [entry, is_new] = numbers_.try_emplace(formula, static_cast<std::uint32_t>(positions_.size()));
    if (is_new) positions_.push_back(formula);
    return entry->second;
  }

  bool is_conjunctive(FormulaId id) const {
    if (formulas_[id].kind != FormulaKind::variable) return formulas_[id].kind == FormulaKind::conjunction;
    return !formulas_.is_on_demand(id) && formulas_.equation(id).fixpoint == Fixpoint::greatest;
  }

  std::vector<FormulaId> conjuncts(FormulaId id) const {
    return is_conjunctive(id) ? formulas_.children(id) : std::vector<FormulaId>{};
  }

  bool is_question(FormulaId id) {
    guard_stack();
    const Formula node = formulas_[id];
    if (node.kind == FormulaKind::diamond) return node.operand() == FormulaId::truth;
    if (node.kind == FormulaKind::box) return node.operand() == FormulaId::falsity;
    if (node.is_call_test()) return dynamic_cast<const PatternTest*>(&formulas_.test(id)) != nullptr;
    if (!node.is_junction()) return id <= FormulaId::not_terminated;
    if (const auto known = questions_.find(id); known != questions_.end()) return known->second;
    const bool result = std::ranges::all_of(formulas_.operands(id), [&](FormulaId part) { return is_question(part); });
    return questions_[id] = result;
  }

  // Whether the automaton can watch it.
  bool add(FormulaId id, SafetyMonitor::State& state) {
    const Formula node = formulas_[id];
    if (id == FormulaId::truth || is_conjunctive(id)) return true;
    if (node.kind == FormulaKind::box) {
      if (node.operand() != FormulaId::truth) state.edges.push_back({node.labels, number(node.operand())});
      return true;
    }
    if (is_question(id)) {
      state.tests.push_back({{id}, number(FormulaId::falsity)});
      return true;
    }
    if (node.kind != FormulaKind::disjunction) return false;
    std::vector<FormulaId> questions;
    std::vector<FormulaId> others;
    for (const FormulaId part : formulas_.operands(id)) (is_question(part) ? questions : others).push_back(part);
    state.tests.push_back({std::move(questions), number(others.front())});
    return others.size() == 1;
  }

  const Formulas& formulas_;
  Budget& budget_;
  std::vector<FormulaId> positions_;
  absl::flat_hash_map<FormulaId, std::uint32_t> numbers_;
  absl::flat_hash_map<FormulaId, bool> questions_;
};

}  // namespace

std::optional<SafetyMonitor> safety_monitor(const Formulas& formulas, FormulaId formula, Budget& budget) {
  return MonitorBuilder(formulas, budget).run(formula);
}

}  // namespace ssar
