#include "kernel/refine/substitution.h"

#include <absl/container/flat_hash_set.h>

#include <utility>

#include "base/assertion.h"
#include "base/backwards.h"
#include "base/stack.h"
#include "kernel/on_demand.h"
#include "kernel/refine/ancestors.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "kernel/refine/replacement.h"

namespace ssar {
namespace {

class ProcessRewriter {
 public:
  // `maker` makes the images of calls on demand. Without one, it is added when the first is met.
  ProcessRewriter(Store& store, const Substitution& substitution, Budget& budget, std::optional<MakerId> maker = {})
      : store_(store), substitution_(substitution), budget_(budget), maker_(maker) {}

  // A body has few calls, so all are copied, with no search for those that change.
  ProcId rewrite_body(ProcId body) { return rewrite(body); }

  ProcId rewrite_process(ProcId root) {
    Processes& processes = store_.processes;
    const std::vector<ProcId> nodes = ListedTerms{processes}.under(root);
    const auto touched = ancestors(
        ListedTerms{processes}, nodes,
        [&](ProcId id) { return processes.is_on_demand(id) || is_changed(processes[id]); }, budget_);
    std::vector<std::pair<DefinitionId, ProcId>> copies;
    for (const ProcId id : nodes) {
      budget_.tick();
      if (!touched.contains(id)) {
        images_.emplace(id, id);
      } else if (processes.is_on_demand(id)) {
        remember(id, image_on_demand(id));
      } else if (processes[id].kind == ProcKind::call) {
        copies.emplace_back(declare_copy(id), processes.body(id));
      }
    }
    for (const auto& [copy, body] : copies) processes.define(copy, rewrite(body));
    return rewrite(root);
  }

 private:
  DefinitionId declare_copy(ProcId call) {
    Processes& processes = store_.processes;
    const DefinitionId copy = processes.declare_like(processes[call].definition());
    remember(call, processes.call(copy));
    return copy;
  }

  ProcId image_on_demand(ProcId call);

  bool is_changed(Proc node) {
    if (node.kind == ProcKind::action) return substitution_.changes(node.action());
    return has_refinable_set(node) && rewrite(node.set()) != node.set();
  }

  ProcId rewrite(ProcId id) {
    Processes& processes = store_.processes;
    Proc node = processes[id];
    if (node.kind == ProcKind::action) return substitution_.body(node.action()).value_or(id);
    if (const auto known = images_.find(id); known != images_.end()) return known->second;
    guard_stack();
    budget_.tick();
    if (node.kind == ProcKind::call) {
      const DefinitionId copy = declare_copy(id);
      processes.define(copy, rewrite(processes.body(id)));
      return processes.call(copy);
    }
    if (node.kind == ProcKind::choice) {
      std::vector<ProcId> branches = processes.children(id);
      for (ProcId& branch : branches) branch = rewrite(branch);
      return remember(id, processes.with_children(id, std::move(branches)));
    }
    if (node.is_atom()) return id;
    node.left = rewrite(node.left);
    if (node.op().operands == 2) node.right = rewrite(node.right);
    if (has_refinable_set(node)) node.detail = index(rewrite(node.set()));
    return remember(id, processes.make(node));
  }

  SetId rewrite(SetId set) {
    if (const auto known = sets_.find(set); known != sets_.end()) return known->second;
    std::vector<ActionId> members;
    for (const ActionId member : store_.actions.members(set)) {
      budget_.tick();
      if (const auto body = substitution_.body(member)) {
        const auto [entry, is_new] = actions_of_.try_emplace(*body);
        if (is_new) entry->second = body_actions(store_.processes, *body, budget_);
        members.insert(members.end(), entry->second.begin(), entry->second.end());
      } else {
        members.push_back(member);
      }
    }
    return sets_[set] = store_.actions.set(std::move(members));
  }

  ProcId remember(ProcId original, ProcId image) {
    if (image != original) store_.process_places.inherit(image, original);
    return images_[original] = image;
  }

  Store& store_;
  const Substitution& substitution_;
  Budget& budget_;
  std::optional<MakerId> maker_;
  absl::flat_hash_map<ProcId, ProcId> images_;
  absl::flat_hash_map<SetId, SetId> sets_;
  absl::flat_hash_map<ProcId, std::vector<ActionId>> actions_of_;
};

class SubstitutingMaker final : public RewritingMaker {
 public:
  explicit SubstitutingMaker(Substitution substitution) : substitution_(std::move(substitution)) {}

  MakerId self{};

 private:
  ProcId rewrite(Store& store, ProcId term, Budget& budget) override {
    return ProcessRewriter(store, substitution_, budget, self).rewrite_process(term);
  }

  Substitution substitution_;
};

ProcId ProcessRewriter::image_on_demand(ProcId call) {
  if (!maker_) {
    const auto maker = std::make_shared<SubstitutingMaker>(substitution_);
    maker_ = maker->self = store_.processes.add_maker(maker);
  }
  return RewritingMaker::image(store_.processes, *maker_, call);
}

}  // namespace

// From the last step backwards, so that each body is rewritten once, by the composition of all later steps.
Substitution::Substitution(Store& store, std::span<const Step> steps, Budget& budget) {
  for (const Step& step : backwards(steps)) {
    budget.tick();
    SSAR_ASSERT(!step.replaces(), "a replacement was taken for the body of an action");
    const ProcId body = ProcessRewriter(store, *this, budget).rewrite_body(step.body);
    const Proc node = store.processes[body];
    if (node.kind == ProcKind::action && node.action() == step.action) {
      bodies_.erase(step.action);
    } else {
      bodies_[step.action] = body;
    }
  }
}

std::optional<ProcId> Substitution::body(ActionId action) const {
  const auto found = bodies_.find(action);
  if (found == bodies_.end()) return std::nullopt;
  return found->second;
}

ProcId substitute(Store& store, ProcId process, const Substitution& substitution, Budget& budget) {
  if (substitution.empty()) return process;
  return ProcessRewriter(store, substitution, budget).rewrite_process(process);
}

std::vector<ActionId> body_actions(const Processes& processes, ProcId body, Budget& budget) {
  std::vector<ActionId> actions;
  absl::flat_hash_set<ProcId> seen;
  std::vector<ProcId> pending{body};
  while (!pending.empty()) {
    budget.tick();
    const ProcId id = pending.back();
    pending.pop_back();
    if (!seen.insert(id).second) continue;
    const Proc node = processes[id];
    if (node.kind == ProcKind::action) {
      actions.push_back(node.action());
    } else if (node.kind == ProcKind::sequence) {
      pending.insert(pending.end(), {node.right, node.left});
    } else {
      const std::vector<ProcId> parts = processes.children(id);
      pending.insert(pending.end(), parts.rbegin(), parts.rend());
    }
  }
  return actions;
}

ProcId refine_process(Store& store, ProcId process, std::span<const Step> steps, Budget& budget) {
  for (const auto row : rows_of_one_kind(steps)) {
    if (row.front().on_other) continue;
    process = row.front().replaces() ? replace_components(store, process, row, budget).process
                                     : substitute(store, process, Substitution(store, row, budget), budget);
  }
  return process;
}

}  // namespace ssar
