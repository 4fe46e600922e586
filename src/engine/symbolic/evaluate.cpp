#include "engine/symbolic/evaluate.h"

#include "base/assertion.h"
#include "base/stack.h"
#include "engine/stages.h"
#include "kernel/pattern_test.h"

namespace ssar::symbolic {
namespace {

// A function of X that is `base` or (`guard` and <moves>X), for some pairs of a guard and moves.
struct LinearForm {
  Set base;
  std::vector<std::pair<Set, Selection>> loops;
};

class Evaluator {
 public:
  Evaluator(const Store& store, System& system)
      : store_(store), formulas_(store.formulas), system_(system), budget_(system.diagrams().budget()) {}

  Meaning run(FormulaId formula, Meaning tests) {
    values_ = std::move(tests);
    for (const FormulaId part : subformulas(formulas_, formula)) values_.try_emplace(part);
    solve(plan_stages(formulas_, formula, budget_));
    return std::move(values_);
  }

 private:
  bool is_greatest(FormulaId variable) const { return formulas_.equation(variable).fixpoint == Fixpoint::greatest; }

  void solve(const std::vector<Stage>& stages) {
    guard_stack();
    for (const Stage& stage : stages) {
      budget_.tick();
      if (stage.variables.empty()) {
        values_.at(stage.formula) = combine(stage.formula);
        continue;
      }
      for (const FormulaId variable : stage.variables) values_.at(variable) = is_greatest(variable) ? all() : Set();
      do {
        solve(stage.inner);
      } while (improve(stage.variables));
    }
  }

  const Set& all() const { return system_.reachable(); }
  // Of the formula, or of its negation.
  Set value(FormulaId formula, bool negated = false) const {
    return negated ? all() - values_.at(formula) : values_.at(formula);
  }
  Selection moves_of(Formula modality) { return system_.select(store_.actions, modality.labels); }

  // From the values of the operands.
  Set combine(FormulaId formula) {
    const Formula node = formulas_[formula];
    Set result = node.kind == FormulaKind::conjunction ? all() : Set();
    switch (node.kind) {
      case FormulaKind::truth: return all();
      case FormulaKind::falsity: return {};
      case FormulaKind::terminated: return system_.terminated();
      case FormulaKind::not_terminated: return all() - system_.terminated();
      case FormulaKind::conjunction:
        for (const FormulaId operand : formulas_.operands(formula)) result = result & value(operand);
        return result;
      case FormulaKind::disjunction:
        for (const FormulaId operand : formulas_.operands(formula)) result = result | value(operand);
        return result;
      case FormulaKind::diamond: return system_.before(moves_of(node), value(node.operand()), all());
      case FormulaKind::box: return all() - system_.before(moves_of(node), value(node.operand(), true), all());
      case FormulaKind::variable: return value(formulas_.equation(formula).body.value());
      case FormulaKind::at:
      case FormulaKind::not_at: return value(formula);
      default: SSAR_FAIL("the symbolic engine was given a kind of formula that it does not take");
    }
  }

  // Says whether any has changed.
  bool improve(const std::vector<FormulaId>& variables) {
    bool changed = false;
    for (const FormulaId variable : variables) {
      const Set next = next_value(variable);
      changed = changed || next != value(variable);
      values_.at(variable) = next;
    }
    return changed;
  }

  // The fixed point of the equation with all but some uses of its variable held at their present values. Those lie on
  // the side of the solution from which the iteration comes, so the result does too, and it is at least as near as one
  // plain round would be. Boxes are the diamonds of the negation.
  Set next_value(FormulaId variable) {
    const FormulaId body = formulas_.equation(variable).body.value();
    const bool greatest = is_greatest(variable);
    if (value(body) == value(variable)) return value(body);
    for (const bool negated : {greatest, !greatest}) {
      absl::flat_hash_map<FormulaId, LinearForm> known;
      const LinearForm form = linear_form(body, variable, negated, known);
      if (form.loops.empty()) continue;
      const Set solution = negated == greatest ? least_solution(form, value(body, negated))
                                               : greatest_solution(form, value(variable, negated));
      const Set result = negated ? all() - solution : solution;
      return greatest ? result & value(body) & value(variable) : result | value(body) | value(variable);
    }
    return greatest ? value(body) & value(variable) : value(body) | value(variable);
  }

  // At most the least solution.
  Set least_solution(const LinearForm& form, Set found) {
    for (const auto& [guard, moves] : form.loops) found = system_.reaching(moves, found, guard);
    return found;
  }

  // At least the greatest solution, given a set that includes it.
  Set greatest_solution(const LinearForm& form, const Set& bound) {
    const auto& [guard, moves] = form.loops.front();
    Set found = form.base;
    for (const auto& [other_guard, other_moves] : std::span(form.loops).subspan(1)) {
      found = found | system_.before(other_moves, bound, other_guard);
    }
    found = system_.reaching(moves, found, guard);
    return found | system_.endless(moves, guard - found);
  }

  LinearForm linear_form(FormulaId formula, FormulaId variable, bool negated,
                         absl::flat_hash_map<FormulaId, LinearForm>& known) {
    guard_stack();
    budget_.tick();
    const Formula node = formulas_[formula];
    if (node.kind == (negated ? FormulaKind::box : FormulaKind::diamond) && node.operand() == variable) {
      return {{}, {{all(), moves_of(node)}}};
    }
    if (!node.is_junction()) return {value(formula, negated)};
    if (const auto found = known.find(formula); found != known.end()) return found->second;
    const bool is_union = (node.kind == FormulaKind::disjunction) != negated;
    LinearForm form{is_union ? Set() : all()};
    Set guard = all();
    for (const FormulaId operand : formulas_.operands(formula)) {
      LinearForm part = form.loops.empty() || is_union ? linear_form(operand, variable, negated, known) : LinearForm{};
      if (!is_union && part.loops.empty()) {
        guard = guard & value(operand, negated);
        continue;
      }
      form.base = is_union ? form.base | part.base : part.base;
      for (const auto& [inner, moves] : part.loops) add_loop(form, inner, moves);
    }
    LinearForm guarded{form.base & guard};
    for (const auto& [inner, moves] : form.loops) add_loop(guarded, inner & guard, moves);
    return known[formula] = guarded;
  }

  void add_loop(LinearForm& form, const Set& guard, Selection moves) {
    for (auto& [known_guard, known_moves] : form.loops) {
      if (known_guard != guard) continue;
      known_moves = system_.unite(known_moves, moves);
      return;
    }
    if (!guard.empty()) form.loops.emplace_back(guard, moves);
  }

  const Store& store_;
  const Formulas& formulas_;
  System& system_;
  Budget& budget_;
  Meaning values_;
};

}  // namespace

bool can_evaluate(const Formulas& formulas, FormulaId formula) {
  return std::ranges::all_of(subformulas(formulas, formula), [&](FormulaId part) {
    if (formulas[part].is_call_test()) return dynamic_cast<PatternTest*>(&formulas.test(part)) != nullptr;
    return part <= FormulaId::not_terminated || formulas[part].is_junction() || formulas[part].is_modality() ||
           formulas[part].kind == FormulaKind::variable;
  });
}

Meaning evaluate(const Store& store, System& system, FormulaId formula, Meaning tests) {
  return Evaluator(store, system).run(formula, std::move(tests));
}

}  // namespace ssar::symbolic
