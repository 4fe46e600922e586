#include "naive_refinement.h"

#include <algorithm>
#include <functional>
#include <map>

namespace ssar {
namespace {

using ActionSet = std::set<ActionId>;

ActionSet leaves_of(const Processes& processes, ProcId process) {
  ActionSet found;
  for (const ProcId id : subterms(processes, process)) {
    if (processes[id].kind == ProcKind::action) found.insert(processes[id].action());
  }
  return found;
}

std::size_t tree_leaves(const Processes& processes, ProcId body) {
  std::size_t count = processes[body].kind == ProcKind::action ? 1 : 0;
  for (const ProcId child : processes.children(body)) count += tree_leaves(processes, child);
  return count;
}

bool meet(const ActionSet& left, const ActionSet& right) {
  return std::ranges::any_of(left, [&](ActionId action) { return right.contains(action); });
}

FormulaId spell_modality(Store& store, FormulaKind kind, ProcId body, FormulaId then) {
  const Proc node = store.processes[body];
  if (node.kind == ProcKind::action) return store.formulas.make({kind, index(then), store.actions.only(node.action())});
  if (node.kind == ProcKind::sequence) {
    return spell_modality(store, kind, node.left, spell_modality(store, kind, node.right, then));
  }
  std::vector<FormulaId> all;
  for (const ProcId branch : store.processes.children(body)) all.push_back(spell_modality(store, kind, branch, then));
  return store.formulas.conjunction(all);
}

struct ProcessFacts {
  ProcessFacts(const Store& store, ProcId process, ActionId refined) : leaves(leaves_of(store.processes, process)) {
    const Processes& processes = store.processes;
    for (const ProcId id : subterms(processes, process)) {
      const Proc node = processes[id];
      ActionSet set;
      if (node.kind == ProcKind::parallel || node.kind == ProcKind::hide) {
        set.insert(store.actions.members(node.set()).begin(), store.actions.members(node.set()).end());
        sets.push_back(set);
        (node.kind == ProcKind::hide ? hidden : synchronised).insert(set.begin(), set.end());
      }
      if (node.kind == ProcKind::parallel) parallel_sets.insert(set);
      if (node.kind == ProcKind::parallel || node.kind == ProcKind::ccs) {
        autoconcurrent |= !set.contains(refined) && leaves_of(processes, node.left).contains(refined) &&
                          leaves_of(processes, node.right).contains(refined);
      }
      const auto returns = [&](ProcId operand) { return std::ranges::count(subterms(processes, operand), id) > 0; };
      if ((node.is_static() && node.kind != ProcKind::parallel) || node.kind == ProcKind::hole) fits_the_paper = false;
      if (node.kind == ProcKind::parallel && (returns(node.left) || returns(node.right))) fits_the_paper = false;
      if (node.kind == ProcKind::sequence && returns(node.left)) fits_the_paper = false;
    }
  }

  ActionSet leaves;
  ActionSet hidden;
  ActionSet synchronised;
  std::vector<ActionSet> sets;
  std::set<ActionSet> parallel_sets;
  bool autoconcurrent = false;
  bool fits_the_paper = true;
};

struct FormulaFacts {
  FormulaFacts(const Store& store, FormulaId formula) { visit(store, formula, {}); }

  void visit(const Store& store, FormulaId id, std::set<FormulaId> since_a_modality) {
    const Formula node = store.formulas[id];
    if (!since_a_modality.insert(id).second) {
      guarded = false;
      return;
    }
    if (node.is_modality()) {
      const std::vector<ActionId> labels = store.actions.members(node.labels);
      if (labels.empty() || !modalities.insert(id).second) return;
      (node.kind == FormulaKind::box ? boxes : diamonds).insert(labels.begin(), labels.end());
      actions.insert(labels.begin(), labels.end());
      since_a_modality.clear();
    }
    for (const FormulaId child : store.formulas.children(id)) visit(store, child, since_a_modality);
  }

  std::set<FormulaId> modalities;
  ActionSet diamonds;
  ActionSet boxes;
  ActionSet actions;
  bool guarded = true;
};

}  // namespace

ProcId naive_red(Store& store, ProcId process, const Step& step) {
  Processes& processes = store.processes;
  std::map<ProcId, ProcId> copies;
  const std::function<ProcId(ProcId)> red = [&](ProcId id) {
    Proc node = processes[id];
    if (node.kind == ProcKind::action) return node.action() == step.action ? step.body : id;
    if (node.kind == ProcKind::call) {
      if (copies.contains(id)) return copies[id];
      const DefinitionId copy = processes.declare("Copy");
      copies[id] = processes.call(copy);
      processes.define(copy, red(processes.body(id)));
      return copies[id];
    }
    std::vector<ProcId> children = processes.children(id);
    if (children.empty()) return id;
    const bool has_set = node.kind == ProcKind::parallel || node.kind == ProcKind::hide;
    if (has_set && store.actions.contains(node.set(), step.action)) {
      const ActionSet added = leaves_of(processes, step.body);
      const SetId rest = store.actions.subtract(node.set(), store.actions.set({step.action}));
      node.detail = index(store.actions.unite(rest, store.actions.set({added.begin(), added.end()})));
    }
    for (ProcId& child : children) child = red(child);
    return processes.with_children(processes.make(node), children);
  };
  return red(process);
}

FormulaId naive_red(Store& store, FormulaId formula, const Step& step) {
  Formulas& formulas = store.formulas;
  std::map<FormulaId, FormulaId> copies;
  const std::function<FormulaId(FormulaId)> red = [&](FormulaId id) {
    const Formula node = formulas[id];
    if (copies.contains(id)) return copies[id];
    if (node.kind == FormulaKind::variable) {
      const Variable original = formulas.equation(id);
      const VariableId copy = formulas.declare(original.name, original.fixpoint, {}, original.rank);
      copies[id] = formulas.variable(copy);
      formulas.define(copy, red(original.body.value()));
      return copies[id];
    }
    std::vector<FormulaId> parts;
    if (node.is_modality()) {
      for (const ActionId action : store.actions.members(node.labels)) {
        const ProcId body = action == step.action ? step.body : store.processes.action(action);
        parts.push_back(spell_modality(store, node.kind, body, red(node.operand())));
      }
    } else if (node.is_junction()) {
      for (const FormulaId operand : formulas.children(id)) parts.push_back(red(operand));
    } else {
      return id;
    }
    const bool is_universal = node.kind == FormulaKind::box || node.kind == FormulaKind::conjunction;
    return copies[id] = is_universal ? formulas.conjunction(parts) : formulas.disjunction(parts);
  };
  return red(formula);
}

std::set<std::vector<ActionId>> complete_runs(const Processes& processes, ProcId body) {
  const Proc node = processes[body];
  if (node.kind == ProcKind::action) return {{node.action()}};
  std::set<std::vector<ActionId>> runs;
  if (node.kind == ProcKind::choice) {
    for (const ProcId branch : processes.children(body)) runs.merge(complete_runs(processes, branch));
    return runs;
  }
  for (const auto& front : complete_runs(processes, node.left)) {
    for (const auto& back : complete_runs(processes, node.right)) {
      std::vector<ActionId> run = front;
      run.insert(run.end(), back.begin(), back.end());
      runs.insert(run);
    }
  }
  return runs;
}

bool has_early_end(const Processes& processes, ProcId body) {
  const auto runs = complete_runs(processes, body);
  for (std::vector<ActionId> prefix : runs) {
    for (prefix.pop_back(); !prefix.empty(); prefix.pop_back()) {
      if (runs.contains(prefix)) return true;
    }
  }
  return false;
}

NaiveAnalysis naive_analysis(Store& store, ProcId process, FormulaId formula, const Step& step) {
  const ActionId a = step.action;
  const ProcessFacts p(store, process, a);
  const FormulaFacts f(store, formula);
  const ActionSet q = leaves_of(store.processes, step.body);
  ActionSet first;
  ActionSet later;
  for (const auto& run : complete_runs(store.processes, step.body)) {
    first.insert(run.front());
    later.insert(run.begin() + 1, run.end());
  }
  ActionSet others = q;
  others.erase(a);

  const bool absent = !p.leaves.contains(a);
  const bool fresh = !meet(others, p.leaves);
  const bool unambiguous = !has_early_end(store.processes, step.body) && (!meet(first, later) || !p.autoconcurrent);
  const bool uncaptured =
      std::ranges::all_of(p.sets, [&](const auto& set) { return set.contains(a) || !meet(set, q); });
  const auto undisturbed = [&](ActionId b) {
    return !p.leaves.contains(b) || !q.contains(b) ||
           std::ranges::all_of(p.sets, [&](const auto& set) { return !set.contains(a) || set.contains(b); });
  };
  const std::function<bool(ActionId)> kept = [&](ActionId b) {
    if (b == ActionId::tau) return !p.hidden.contains(a) && std::ranges::all_of(p.hidden, kept);
    return b == a ? absent || uncaptured : undisturbed(b);
  };
  const std::function<bool(ActionId)> genuine = [&](ActionId b) {
    if (b == ActionId::tau) return !p.hidden.contains(a) && std::ranges::all_of(p.hidden, genuine);
    return b == a ? fresh && (absent || (uncaptured && unambiguous)) : undisturbed(b) && (!first.contains(b) || absent);
  };

  NaiveAnalysis result;
  result.carries_holds = std::ranges::all_of(f.diamonds, kept) && std::ranges::all_of(f.boxes, genuine);
  result.carries_fails = std::ranges::all_of(f.boxes, kept) && std::ranges::all_of(f.diamonds, genuine);
  result.is_private = fresh && !meet(others, p.synchronised) && !meet(others, p.hidden) &&
                      (tree_leaves(store.processes, step.body) == q.size() || !p.synchronised.contains(a));
  result.puts_sequence = !later.empty() && f.actions.contains(a);
  if (!p.fits_the_paper || !f.guarded || meet(p.synchronised, q)) return result;
  if (!meet(q, p.leaves) && !meet(q, f.actions) && unambiguous) result.theorems.push_back(1);
  if (p.parallel_sets.size() > 1 || (p.synchronised.contains(a) && !std::ranges::includes(p.synchronised, f.actions))) {
    return result;
  }
  if (f.boxes.empty()) result.theorems.push_back(2);
  if (f.diamonds.empty()) result.theorems.push_back(3);
  return result;
}

}  // namespace ssar
