#include "verify/steps/waiting.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>

#include "base/reachable.h"
#include "base/stack.h"

namespace ssar::verify {
namespace {

// `boxes` says whether a loop is one of boxes under conjunctions, or of diamonds under disjunctions.
class WaitingTest {
 public:
  WaitingTest(const Store& store, Budget& budget) : store_(store), formulas_(store.formulas), budget_(budget) {}

  Needs run(FormulaId root) {
    if (!is_steady(root)) return {};
    for (const FormulaId id : reachable(root, [&](FormulaId part) { return live_children(part); })) {
      if (formulas_[id].kind == FormulaKind::variable && !waits(id)) return {};
    }
    needs_.ignores_tau = true;
    needs_.refinements.emplace();
    const auto is_linear = [&](FormulaId id) {
      const bool boxes = formulas_.equation(id).fixpoint == Fixpoint::greatest;
      needs_.refinements->insert(boxes ? "no_new_trace" : "no_lost_trace");
      return is_one_sided(id, boxes);
    };
    if (!std::ranges::all_of(leaves(root, true, true), is_linear)) needs_.refinements.reset();
    return needs_;
  }

 private:
  static FormulaKind modality(bool boxes) { return boxes ? FormulaKind::box : FormulaKind::diamond; }
  static FormulaId end_test(bool boxes) { return boxes ? FormulaId::not_terminated : FormulaId::terminated; }
  bool has_tau(FormulaId id) const { return store_.actions.contains(formulas_[id].labels, ActionId::tau); }

  bool is_always(bool value, FormulaId id) {
    if (id == (value ? FormulaId::truth : FormulaId::falsity)) return true;
    if (const auto known = always_.find({value, id}); known != always_.end()) return known->second;
    guard_stack();
    budget_.tick();
    const Formula node = formulas_[id];
    const auto has_value = [&](FormulaId part) { return is_always(value, part); };
    bool result = node.kind == modality(value) && (node.labels.among == SetId::empty || has_value(node.operand()));
    if (node.is_junction()) {
      result = (node.kind == FormulaKind::conjunction) == value
                   ? std::ranges::all_of(formulas_.operands(id), has_value)
                   : std::ranges::any_of(formulas_.operands(id), has_value);
    }
    return always_[{value, id}] = result;
  }
  bool is_constant(FormulaId id) { return is_always(true, id) || is_always(false, id); }
  std::vector<FormulaId> live_children(FormulaId id) {
    return is_constant(id) ? std::vector<FormulaId>{} : formulas_.children(id);
  }

  // The parts that are not constant, under conjunctions, disjunctions or both.
  std::vector<FormulaId> leaves(FormulaId id, bool conjunctions, bool disjunctions) {
    const auto opens = [&](FormulaId part) {
      return formulas_[part].is_junction() &&
             (formulas_[part].kind == FormulaKind::conjunction ? conjunctions : disjunctions);
    };
    std::vector<FormulaId> parts =
        reachable(id, [&](FormulaId part) { return opens(part) ? live_children(part) : std::vector<FormulaId>{}; });
    std::erase_if(parts, [&](FormulaId part) { return opens(part) || is_constant(part); });
    return parts;
  }

  bool is_steady(FormulaId id) {
    return std::ranges::all_of(leaves(id, true, true),
                               [&](FormulaId part) { return formulas_[part].kind == FormulaKind::variable; });
  }

  // "If the state is stable, it has one of these moves", or the negation of that.
  bool is_offer(const std::vector<FormulaId>& parts, bool boxes) {
    const auto is_move = [&](FormulaId part) {
      return formulas_[part].kind == modality(!boxes) && is_always(boxes, formulas_[part].operand());
    };
    return std::ranges::all_of(parts, [&](FormulaId part) { return is_move(part) || part == end_test(!boxes); }) &&
           std::ranges::any_of(parts, [&](FormulaId part) { return is_move(part) && has_tau(part); });
  }

  bool goes_back(FormulaId id, FormulaId variable, bool boxes) const {
    return formulas_[id].kind == modality(boxes) && formulas_[id].operand() == variable && has_tau(id);
  }

  bool waits(FormulaId variable) {
    const Variable& equation = formulas_.equation(variable);
    const FormulaId body = equation.body.value();
    if (is_steady(body)) return true;
    const bool boxes = std::ranges::none_of(leaves(body, true, true),
                                            [&](FormulaId part) { return goes_back(part, variable, false); });
    if (boxes && equation.fixpoint == Fixpoint::least) needs_.divergences.none_new = true;
    if (!boxes && equation.fixpoint == Fixpoint::greatest) needs_.divergences.none_lost = true;
    return waits_in(body, variable, boxes, false);
  }

  bool waits_in(FormulaId id, FormulaId variable, bool boxes, bool can_go_back) {
    guard_stack();
    budget_.tick();
    const std::vector<FormulaId> parts = leaves(id, boxes, !boxes);
    can_go_back =
        can_go_back || std::ranges::any_of(parts, [&](FormulaId part) { return goes_back(part, variable, boxes); });
    return std::ranges::all_of(parts, [&](FormulaId part) {
      if (is_steady(part) || goes_back(part, variable, boxes)) return true;
      if (part == end_test(boxes)) return can_go_back;
      if (formulas_[part].kind == modality(boxes))
        return can_go_back && !has_tau(part) && is_steady(formulas_[part].operand());
      std::vector<FormulaId> guarded = leaves(part, !boxes, boxes);
      std::erase_if(guarded, [&](FormulaId one) { return is_steady(one); });
      if (!can_go_back || !is_offer(guarded, boxes))
        return guarded.size() == 1 && guarded.front() != part &&
               waits_in(guarded.front(), variable, boxes, can_go_back);
      const Fixpoint fixpoint = formulas_.equation(variable).fixpoint;
      if (boxes && fixpoint == Fixpoint::greatest) needs_.divergences.none_lost = true;
      if (!boxes && fixpoint == Fixpoint::least) needs_.divergences.none_new = true;
      return true;
    });
  }

  // Whether one run, to its last stable state, settles the formula.
  bool is_one_sided(FormulaId root, bool boxes) {
    absl::flat_hash_set<FormulaId> seen;
    for (std::vector<FormulaId> pending{root}; !pending.empty();) {
      const FormulaId id = pending.back();
      pending.pop_back();
      if (!seen.insert(id).second || id == end_test(boxes)) continue;
      const bool is_variable = formulas_[id].kind == FormulaKind::variable;
      if (is_variable && (formulas_.equation(id).fixpoint == Fixpoint::greatest) != boxes) return false;
      const std::vector<FormulaId> parts = leaves(id, !boxes, boxes);
      if (is_variable || formulas_[id].kind == modality(boxes)) {
        std::ranges::copy(leaves(formulas_.children(id).front(), boxes, !boxes), std::back_inserter(pending));
      } else if (is_offer(parts, boxes)) {
        needs_.refinements->insert(boxes ? "no_new_failure" : "no_lost_failure");
      } else if (parts.size() == 1 && parts.front() != id) {
        std::ranges::copy(leaves(parts.front(), boxes, !boxes), std::back_inserter(pending));
      } else {
        return false;
      }
    }
    return true;
  }

  const Store& store_;
  const Formulas& formulas_;
  Budget& budget_;
  Needs needs_;
  absl::flat_hash_map<std::pair<bool, FormulaId>, bool> always_;
};

}  // namespace

Needs needs_of_formula(const Store& store, FormulaId formula, Budget& budget) {
  return WaitingTest(store, budget).run(formula);
}

}  // namespace ssar::verify
