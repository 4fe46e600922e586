#include "verify/steps/levels.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <tuple>

#include "base/stack.h"
#include "kernel/on_demand.h"
#include "verify/checkers.h"

namespace ssar::verify {
namespace {

class ProcessReducer {
 public:
  ProcessReducer(Store& store, const Bodies& bodies, Budget& budget, std::optional<MakerId> maker = {})
      : store_(store), bodies_(bodies), budget_(budget), maker_(maker) {}

  ProcId run(ProcId root) {
    Processes& processes = store_.processes;
    std::vector<ProcId> calls = ListedTerms{processes}.under(root);
    for (const ProcId call : calls) {
      if (processes.is_on_demand(call)) images_[call] = image_on_demand(call);
    }
    std::erase_if(calls, [&](ProcId id) { return processes[id].kind != ProcKind::call || processes.is_on_demand(id); });
    for (const ProcId call : calls) {
      images_[call] = processes.call(processes.declare_like(processes[call].definition()));
    }
    for (const ProcId call : calls) {
      const ProcId body = image(processes.body(call));
      processes.define(processes[images_.at(call)].definition(), body);
    }
    return image(root);
  }

 private:
  ProcId image_on_demand(ProcId call);

  ProcId image(ProcId id) {
    if (const auto known = images_.find(id); known != images_.end()) return known->second;
    guard_stack();
    budget_.tick();
    Processes& processes = store_.processes;
    if (const Proc leaf = processes[id]; leaf.kind == ProcKind::action) {
      return bodies_.contains(leaf.action()) ? bodies_.at(leaf.action()) : id;
    }
    std::vector<ProcId> children = processes.children(id);
    for (ProcId& child : children) child = image(child);
    Proc node = processes[processes.with_children(id, std::move(children))];
    if (processes[id].kind == ProcKind::parallel || processes[id].kind == ProcKind::hide) {
      node.detail = index(image(node.set()));
    }
    return images_[id] = processes.make(node);
  }

  SetId image(SetId set) {
    if (const auto known = sets_.find(set); known != sets_.end()) return known->second;
    std::vector<ActionId> members;
    for (const ActionId member : store_.actions.members(set)) {
      const Runs runs = runs_of(store_.processes, image(store_.processes.action(member)), budget_);
      members.insert(members.end(), runs.actions.begin(), runs.actions.end());
    }
    return sets_[set] = store_.actions.set(std::move(members));
  }

  Store& store_;
  const Bodies& bodies_;
  Budget& budget_;
  std::optional<MakerId> maker_;
  absl::flat_hash_map<ProcId, ProcId> images_;
  absl::flat_hash_map<SetId, SetId> sets_;
};

class ReducingMaker final : public RewritingMaker {
 public:
  explicit ReducingMaker(Bodies bodies) : bodies_(std::move(bodies)) {}

  MakerId self{};

 private:
  ProcId rewrite(Store& store, ProcId term, Budget& budget) override {
    return ProcessReducer(store, bodies_, budget, self).run(term);
  }

  Bodies bodies_;
};

ProcId ProcessReducer::image_on_demand(ProcId call) {
  if (!maker_) {
    const auto maker = std::make_shared<ReducingMaker>(bodies_);
    maker_ = maker->self = store_.processes.add_maker(maker);
  }
  return RewritingMaker::image(store_.processes, *maker_, call);
}

class FormulaReducer {
 public:
  FormulaReducer(Store& store, const Bodies& bodies, Budget& budget)
      : store_(store), formulas_(store.formulas), bodies_(bodies), budget_(budget) {}

  FormulaId run(FormulaId root) {
    std::vector<FormulaId> variables = subformulas(formulas_, root);
    std::erase_if(variables, [&](FormulaId id) { return formulas_[id].kind != FormulaKind::variable; });
    for (const FormulaId id : variables) {
      const Variable& old = formulas_.equation(id);
      images_[id] = formulas_.variable(formulas_.declare(old.name, old.fixpoint, old.span, old.rank));
    }
    for (const FormulaId id : variables) {
      const FormulaId body = image(formulas_.equation(id).body.value());
      formulas_.define(formulas_[images_.at(id)].variable(), body);
    }
    return image(root);
  }

 private:
  FormulaId image(FormulaId id) {
    if (const auto known = images_.find(id); known != images_.end()) return known->second;
    guard_stack();
    budget_.tick();
    const Formula node = formulas_[id];
    std::vector<FormulaId> operands = formulas_.children(id);
    if (operands.empty()) return id;
    for (FormulaId& operand : operands) operand = image(operand);
    if (node.is_junction()) return images_[id] = join(node.kind == FormulaKind::conjunction, std::move(operands));
    if (node.is_modality()) return images_[id] = modality(node, operands.front());
    for (const FormulaId part : subformulas(formulas_, id)) {
      if (!refined_among(formulas_[part].labels).empty()) throw Rejected("a path formula cannot be refined");
    }
    return images_[id] = formulas_.make({node.kind, index(operands.front()), {}});
  }

  // In order of label, which does not depend on what else was loaded.
  std::vector<ActionId> refined_among(Labels labels) const {
    std::vector<ActionId> refined = store_.actions.members(labels);
    std::erase_if(refined, [&](ActionId action) { return !bodies_.contains(action); });
    std::ranges::sort(refined, [&](ActionId one, ActionId other) {
      return store_.actions.plain_label(one) < store_.actions.plain_label(other);
    });
    return refined;
  }

  // One case for the actions that stay, and one for each that is refined.
  FormulaId modality(Formula node, FormulaId then) {
    Actions& actions = store_.actions;
    const std::vector<ActionId> refined = refined_among(node.labels);
    const SetId gone = actions.set(refined);
    Labels rest = node.labels;
    if (rest.open) rest.except = actions.unite(rest.except, gone);
    if (!rest.open) rest.among = actions.subtract(rest.among, gone);
    std::vector<FormulaId> cases;
    if (refined.empty() || !actions.members(rest).empty())
      cases.push_back(formulas_.make({node.kind, index(then), rest}));
    for (const ActionId action : refined) cases.push_back(spell_out(node.kind, bodies_.at(action), then));
    return join(node.kind == FormulaKind::box, std::move(cases));
  }

  // A choice becomes a conjunction, in a diamond too.
  FormulaId spell_out(FormulaKind kind, ProcId body, FormulaId then) {
    const std::tuple key{kind, body, then};
    if (const auto known = spelt_.find(key); known != spelt_.end()) return known->second;
    guard_stack();
    budget_.tick();
    const Proc node = store_.processes[body];
    if (node.kind == ProcKind::action) return formulas_.make({kind, index(then), store_.actions.only(node.action())});
    if (node.kind == ProcKind::call) {
      const VariableId loop = formulas_.declare("", Fixpoint::greatest);
      spelt_[key] = formulas_.variable(loop);
      formulas_.define(loop, spell_out(kind, store_.processes.body(body), then));
      return formulas_.variable(loop);
    }
    std::vector<FormulaId> cases;
    if (node.kind == ProcKind::sequence) {
      cases.push_back(spell_out(kind, node.left, spell_out(kind, node.right, then)));
    } else {
      for (const ProcId branch : store_.processes.branches(body)) cases.push_back(spell_out(kind, branch, then));
    }
    return spelt_[key] = formulas_.conjunction(std::move(cases));
  }

  FormulaId join(bool conjunctive, std::vector<FormulaId> operands) {
    return conjunctive ? formulas_.conjunction(std::move(operands)) : formulas_.disjunction(std::move(operands));
  }

  Store& store_;
  Formulas& formulas_;
  const Bodies& bodies_;
  Budget& budget_;
  absl::flat_hash_map<FormulaId, FormulaId> images_;
  absl::flat_hash_map<std::tuple<FormulaKind, ProcId, FormulaId>, FormulaId> spelt_;
};

// Equal terms are one, so a term that is met twice has its actions at two leaves, unless it is a loop that is still
// open.
void note_leaves(const Processes& processes, ProcId id, absl::flat_hash_map<ProcId, bool>& is_open, Runs& runs,
                 Budget& budget) {
  guard_stack();
  budget.tick();
  const Proc node = processes[id];
  if (const auto [entry, is_new] = is_open.try_emplace(id, true); !is_new) {
    runs.distinct = runs.distinct && entry->second && node.kind == ProcKind::call;
    return;
  }
  if (node.kind == ProcKind::action) runs.actions.push_back(node.action());
  runs.loops = runs.loops || node.kind == ProcKind::call;
  for (ProcId part : processes.children(id)) {
    note_leaves(processes, part, is_open, runs, budget);
    if (node.kind != ProcKind::choice) continue;
    while (processes[part].kind == ProcKind::sequence) part = processes[part].left;
    runs.chooses_loop = runs.chooses_loop || processes[part].kind == ProcKind::call;
  }
  is_open[id] = false;
}

ProcId replace_in(Processes& processes, ProcId id, const Step& step, std::vector<ProcId>& replaced,
                  absl::flat_hash_map<ProcId, ProcId>& images, Budget& budget) {
  if (const auto known = images.find(id); known != images.end()) return known->second;
  guard_stack();
  budget.tick();
  const Proc node = processes[id];
  if (node.kind == ProcKind::call) {
    const Definition& old = processes[node.definition()];
    if (old.name == step.component.value().name && old.span == step.component.value().declared) {
      replaced.push_back(id);
      return images[id] = step.body;
    }
    if (processes.is_on_demand(id)) return id;
    const ProcId body = replace_in(processes, processes.body(id), step, replaced, images, budget);
    if (body == processes.body(id)) return images[id] = id;
    const DefinitionId copy = processes.declare_like(node.definition());
    processes.define(copy, body);
    return images[id] = processes.call(copy);
  }
  if (!holds_components(node)) return id;
  std::vector<ProcId> operands = processes.children(id);
  for (ProcId& operand : operands) operand = replace_in(processes, operand, step, replaced, images, budget);
  return images[id] = processes.with_children(id, std::move(operands));
}

}  // namespace

bool holds_components(Proc node) {
  return node.kind == ProcKind::parallel || node.kind == ProcKind::ccs || node.is_relabelling();
}

// From the last step backwards: a body goes through all the steps after its own.
Bodies compose_steps(Store& store, std::span<const Step> steps, Budget& budget) {
  Bodies bodies;
  for (std::size_t at = steps.size(); at-- > 0;) {
    const Step& step = steps[at];
    const ProcId body = reduce(store, step.body, bodies, budget);
    bodies[step.action] = body;
    if (body == store.processes.action(step.action)) bodies.erase(step.action);
  }
  return bodies;
}

ProcId reduce(Store& store, ProcId process, const Bodies& bodies, Budget& budget) {
  return bodies.empty() ? process : ProcessReducer(store, bodies, budget).run(process);
}

FormulaId reduce(Store& store, FormulaId formula, const Bodies& bodies, Budget& budget) {
  return bodies.empty() ? formula : FormulaReducer(store, bodies, budget).run(formula);
}

ProcId replace(Store& store, ProcId process, const Step& step, std::vector<ProcId>& replaced, Budget& budget) {
  absl::flat_hash_map<ProcId, ProcId> images;
  return replace_in(store.processes, process, step, replaced, images, budget);
}

std::optional<Claim> with_own_steps_applied(Store& store, const Claim& claim, Budget& budget) {
  if (claim.own_steps.empty() || (claim.kind != ClaimKind::satisfies && claim.kind != ClaimKind::deadlock_free)) {
    return std::nullopt;
  }
  Claim own = claim;
  own.process = reduce(store, claim.base, compose_steps(store, claim.own_steps, budget), budget);
  return own;
}

Claim claim_from(Store& store, const Claim& claim, std::size_t level, Budget& budget) {
  Claim rest = claim;
  if (std::ranges::any_of(claim.steps, &Step::on_other)) rest.other = claim.other_base;
  for (auto steps = std::span(claim.steps).first(level); !steps.empty();) {
    const auto row = static_cast<std::size_t>(std::ranges::find_if(steps, &Step::replaces) - steps.begin());
    if (row == 0) {
      std::vector<ProcId> replaced;
      ProcId& side = steps.front().on_other ? rest.other : rest.process;
      side = replace(store, side, steps.front(), replaced, budget);
    } else {
      rest.process = reduce(store, rest.process, compose_steps(store, steps.first(row), budget), budget);
    }
    steps = steps.subspan(std::max<std::size_t>(row, 1));
    rest.own_steps.clear();
  }
  // In one pass, as the evidence names the parts of the formula that this gives.
  std::vector<Step> substitutions(claim.steps.begin(), claim.steps.begin() + static_cast<std::ptrdiff_t>(level));
  std::erase_if(substitutions, [](const Step& step) { return step.replaces(); });
  rest.formula = reduce(store, claim.formula, compose_steps(store, substitutions, budget), budget);
  rest.other_base = rest.other;
  rest.steps.erase(rest.steps.begin(), rest.steps.begin() + static_cast<std::ptrdiff_t>(level));
  return rest;
}

bool is_autoconcurrent(const Store& store, ProcId process, ActionId action, Budget& budget) {
  const Processes& processes = store.processes;
  const std::vector<ProcId> terms = subterms(processes, process);
  absl::flat_hash_map<ProcId, std::vector<ProcId>> parents;
  std::vector<ProcId> pending;
  for (const ProcId id : terms) {
    budget.tick();
    for (const ProcId child : processes.children(id)) parents[child].push_back(id);
    if (processes[id].kind == ProcKind::action && processes[id].action() == action) pending.push_back(id);
  }
  absl::flat_hash_set<ProcId> has_action;
  while (!pending.empty()) {
    const ProcId id = pending.back();
    pending.pop_back();
    if (has_action.insert(id).second) pending.insert(pending.end(), parents[id].begin(), parents[id].end());
  }
  return std::ranges::any_of(terms, [&](ProcId id) {
    const Proc node = processes[id];
    return node.is_composition() && has_action.contains(node.left) && has_action.contains(node.right) &&
           (node.kind != ProcKind::parallel || !store.actions.contains(node.set(), action));
  });
}

bool Runs::restarts() const {
  const absl::flat_hash_set<ActionId> starts(first.begin(), first.end());
  return std::ranges::any_of(later, [&](ActionId action) { return starts.contains(action); });
}

Runs runs_of(const Processes& processes, ProcId body, Budget& budget) {
  Runs runs;
  absl::flat_hash_map<ProcId, bool> is_open;
  note_leaves(processes, body, is_open, runs, budget);
  absl::flat_hash_set<std::pair<ProcId, bool>> seen_in_place;
  for (std::vector<std::pair<ProcId, bool>> pending{{body, true}}; !pending.empty();) {
    budget.tick();
    const auto [id, at_start] = pending.back();
    pending.pop_back();
    if (!seen_in_place.emplace(id, at_start).second) continue;
    const Proc node = processes[id];
    if (node.kind == ProcKind::action) {
      (at_start ? runs.first : runs.later).push_back(node.action());
    } else if (node.kind == ProcKind::sequence) {
      pending.insert(pending.end(), {{node.right, false}, {node.left, at_start}});
    } else {
      const std::vector<ProcId> parts = processes.children(id);
      for (auto part = parts.rbegin(); part != parts.rend(); ++part) pending.emplace_back(*part, at_start);
    }
  }
  return runs;
}

}  // namespace ssar::verify
