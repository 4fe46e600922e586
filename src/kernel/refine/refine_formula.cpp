#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/diagnostic.h"
#include "base/stack.h"
#include "kernel/refine/ancestors.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "kernel/refine/substitution.h"

namespace ssar {
namespace {

// Figure 4 of Majster-Cederbaum, Salger and Sorea, "A Priori Verification of Reactive Systems", on graphs. The two
// sides of a choice share their continuation, so the result is linear in the formula times the bodies.
class FormulaRewriter {
 public:
  FormulaRewriter(Store& store, const Substitution& substitution, Polarity polarity, Budget& budget)
      : store_(store), substitution_(substitution), polarity_(polarity), budget_(budget) {}

  FormulaId rewrite_all(FormulaId root) {
    Formulas& formulas = store_.formulas;
    const std::vector<FormulaId> nodes = subformulas(formulas, root);
    const auto touched = ancestors(
        formulas, nodes,
        [&](FormulaId id) { return formulas[id].is_modality() && !split(formulas[id].labels).bodies.empty(); },
        budget_);
    std::vector<std::pair<VariableId, FormulaId>> copies;
    for (const FormulaId id : nodes) {
      budget_.tick();
      if (!touched.contains(id)) {
        images_.emplace(id, id);
      } else if (formulas[id].kind == FormulaKind::variable) {
        const Variable& original = formulas.equation(id);
        const VariableId copy = formulas.declare(original.name, original.fixpoint, original.span, original.rank);
        copies.emplace_back(copy, original.body.value());
        remember(id, formulas.variable(copy));
      }
    }
    for (const auto& [copy, body] : copies) formulas.define(copy, rewrite(body));
    return rewrite(root);
  }

 private:
  struct Split {
    std::optional<Labels> unrefined;
    std::vector<ProcId> bodies;
  };

  const Split& split(Labels labels) {
    const auto [entry, is_new] = splits_.try_emplace({labels.among, labels.except, labels.open});
    Split& parts = entry->second;
    if (!is_new) return parts;
    Actions& actions = store_.actions;
    const std::vector<ActionId> members = actions.members(labels);
    std::vector<ActionId> refined;
    for (const ActionId member : members) {
      budget_.tick();
      if (substitution_.changes(member)) refined.push_back(member);
    }
    // Certificates name subformulas by position, and ids depend on the other claims of the file.
    std::ranges::sort(refined, {}, [&](ActionId action) -> const std::string& { return actions.plain_label(action); });
    for (const ActionId action : refined) parts.bodies.push_back(substitution_.body(action).value());
    if (refined.empty() || refined.size() == members.size()) return parts;
    const SetId gone = actions.set(std::move(refined));
    parts.unrefined = labels.open ? Labels{labels.among, actions.unite(labels.except, gone), true}
                                  : Labels{actions.subtract(labels.among, gone), labels.except, false};
    return parts;
  }

  FormulaId rewrite(FormulaId id) {
    if (const auto known = images_.find(id); known != images_.end()) return known->second;
    guard_stack();
    budget_.tick();
    Formulas& formulas = store_.formulas;
    const Formula node = formulas[id];
    if (node.is_modality()) return remember(id, rewrite_modality(id));
    if (!node.is_junction()) {
      throw InputError(store_.formula_places.find(id), "a path formula cannot be refined",
                       "state it of the refined process, as in P[S] |= allruns(…)");
    }
    std::vector<FormulaId> operands = formulas.children(id);
    for (FormulaId& operand : operands) operand = rewrite(operand);
    return remember(id, join(node.kind == FormulaKind::conjunction, std::move(operands)));
  }

  FormulaId rewrite_modality(FormulaId id) {
    Formulas& formulas = store_.formulas;
    const Formula node = formulas[id];
    const FormulaId then = rewrite(node.operand());
    const Split& parts = split(node.labels);
    if (parts.bodies.empty()) return formulas.make({node.kind, index(then), node.labels});
    std::vector<FormulaId> cases;
    if (parts.unrefined) {
      cases.push_back(formulas.make({node.kind, index(then), *parts.unrefined}));
      store_.formula_places.inherit(cases.back(), id);
    }
    for (const ProcId body : parts.bodies) cases.push_back(expand(id, body, then));
    return join(node.kind == FormulaKind::box, std::move(cases));
  }

  // <body>then or [body]then, as `modality` is a diamond or a box.
  FormulaId expand(FormulaId modality, ProcId body, FormulaId then) {
    const FormulaKind kind = store_.formulas[modality].kind;
    const std::tuple key{kind, body, then};
    if (const auto known = expansions_.find(key); known != expansions_.end()) return known->second;
    guard_stack();
    budget_.tick();
    const Proc node = store_.processes[body];
    FormulaId result{};
    if (node.kind == ProcKind::action) {
      result = store_.formulas.make({kind, index(then), store_.actions.only(node.action())});
      store_.formula_places.inherit(result, modality);
    } else if (node.kind == ProcKind::sequence) {
      result = expand(modality, node.left, expand(modality, node.right, then));
    } else if (node.kind == ProcKind::call) {
      // The loop comes back to this call with the same `then`, as it is tail recursive.
      const VariableId loop =
          store_.formulas.declare("", polarity_ == Polarity::positive ? Fixpoint::greatest : Fixpoint::least,
                                  store_.formula_places.find(modality));
      result = expansions_[key] = store_.formulas.variable(loop);
      store_.formula_places.inherit(result, modality);
      store_.formulas.define(loop, expand(modality, store_.processes.body(body), then));
    } else {
      std::vector<FormulaId> cases;
      for (const ProcId branch : store_.processes.branches(body)) cases.push_back(expand(modality, branch, then));
      result = join(polarity_ == Polarity::positive, std::move(cases));
    }
    return expansions_[key] = result;
  }

  FormulaId join(bool conjunctive, std::vector<FormulaId> operands) {
    Formulas& formulas = store_.formulas;
    return conjunctive ? formulas.conjunction(std::move(operands)) : formulas.disjunction(std::move(operands));
  }

  FormulaId remember(FormulaId original, FormulaId image) {
    store_.formula_places.inherit(image, original);
    return images_[original] = image;
  }

  Store& store_;
  const Substitution& substitution_;
  Polarity polarity_;
  Budget& budget_;
  absl::flat_hash_map<FormulaId, FormulaId> images_;
  absl::flat_hash_map<std::tuple<SetId, SetId, bool>, Split> splits_;
  absl::flat_hash_map<std::tuple<FormulaKind, ProcId, FormulaId>, FormulaId> expansions_;
};

}  // namespace

FormulaId refine_formula(Store& store, FormulaId formula, std::span<const Step> steps, Budget& budget,
                         Polarity polarity) {
  if (has_replacement(steps)) return refine_formula(store, formula, substitutions_among(steps), budget, polarity);
  const Substitution substitution(store, steps, budget);
  if (substitution.empty()) return formula;
  return FormulaRewriter(store, substitution, polarity, budget).rewrite_all(formula);
}

}  // namespace ssar
