#include "kernel/refine/open_formula.h"

#include <absl/container/flat_hash_map.h>

#include "base/reachable.h"
#include "base/stack.h"
#include "kernel/refine/body.h"

namespace ssar {
namespace {

class FormulaOpener {
 public:
  FormulaOpener(Store& store, const Substitution& bodies, SetId alphabet, Budget& budget, BodyEntry entry)
      : store_(store),
        formulas_(store.formulas),
        bodies_(bodies),
        alphabet_(alphabet),
        budget_(budget),
        entry_(entry) {}

  FormulaId rewrite(FormulaId id) {
    if (const auto known = images_.find(id); known != images_.end()) return known->second;
    guard_stack();
    budget_.tick();
    const Formula node = formulas_[id];
    FormulaId image = id;
    if (node.kind == FormulaKind::variable && formulas_.equation(id).body) {
      const Variable original = formulas_.equation(id);
      const VariableId copy = formulas_.declare(original.name, original.fixpoint, original.span, original.rank);
      image = images_[id] = formulas_.variable(copy);
      formulas_.define(copy, rewrite(original.body.value()));
    } else if (node.is_modality()) {
      image = rewrite_modality(node);
    } else if (node.is_junction()) {
      std::vector<FormulaId> operands = formulas_.children(id);
      for (FormulaId& operand : operands) operand = rewrite(operand);
      image = join(node.kind == FormulaKind::conjunction, std::move(operands));
    }
    return images_[id] = image;
  }

 private:
  FormulaId join(bool conjunctive, std::vector<FormulaId> operands) {
    return conjunctive ? formulas_.conjunction(std::move(operands)) : formulas_.disjunction(std::move(operands));
  }

  SetId ends_of(ActionId action) {
    const std::optional<ProcId> body = bodies_.body(action);
    return store_.actions.set(body ? last_actions(store_.processes, *body) : std::vector{action});
  }

  FormulaId rewrite_modality(Formula node) {
    Actions& actions = store_.actions;
    const FormulaId then = rewrite(node.operand());
    const auto move = [&](Labels labels, FormulaId next) { return formulas_.make({node.kind, index(next), labels}); };
    const bool is_box = node.kind == FormulaKind::box;
    std::vector<ActionId> single;
    std::vector<FormulaId> cases;
    for (const ActionId action :
         node.labels.open ? actions.members(Labels{node.labels.except}) : actions.members(node.labels)) {
      budget_.tick();
      const SetId ends = ends_of(action);
      const std::optional<ProcId> body = node.labels.open ? std::nullopt : bodies_.body(action);
      const BodyShape shape = body ? shape_of(store_.processes, *body, budget_) : BodyShape{};
      const SetId starts = actions.set(shape.first);
      const SetId whole = shape.has_sequence() ? actions.subtract(ends, actions.set(shape.later)) : ends;
      for (const ActionId one : actions.members(whole)) single.push_back(one);
      if (!shape.has_sequence()) continue;
      const SetId closing = actions.subtract(ends, whole);
      const VariableId loop = formulas_.declare("", is_box ? Fixpoint::greatest : Fixpoint::least);
      const FormulaId again = formulas_.variable(loop);
      formulas_.define(loop, join(is_box, {move({closing}, then), move({alphabet_, closing, true}, again)}));
      const bool may_be_inside = !is_box && entry_ == BodyEntry::anywhere;
      const SetId entries = may_be_inside ? actions.set(shape.actions) : starts;
      cases.push_back(move({actions.subtract(entries, whole)}, again));
      if (may_be_inside) cases.push_back(move({closing}, then));
    }
    const SetId named = actions.set(std::move(single));
    if (node.labels.open) return move({alphabet_, named, true}, then);
    if (named != SetId::empty || cases.empty()) cases.insert(cases.begin(), move({named}, then));
    return join(is_box, std::move(cases));
  }

  Store& store_;
  Formulas& formulas_;
  const Substitution& bodies_;
  SetId alphabet_;
  Budget& budget_;
  BodyEntry entry_;
  absl::flat_hash_map<FormulaId, FormulaId> images_;
};

}  // namespace

std::vector<ActionId> last_actions(const Processes& processes, ProcId body) {
  const auto endings = [&](ProcId id) {
    return processes[id].kind == ProcKind::sequence ? std::vector{processes[id].right} : processes.children(id);
  };
  std::vector<ActionId> actions;
  for (const ProcId id : reachable(body, endings)) {
    if (processes[id].kind == ProcKind::action) actions.push_back(processes[id].action());
  }
  return actions;
}

FormulaId open_to_interruption(Store& store, FormulaId formula, const Substitution& bodies, SetId alphabet,
                               Budget& budget, BodyEntry entry) {
  return FormulaOpener(store, bodies, alphabet, budget, entry).rewrite(formula);
}

}  // namespace ssar
