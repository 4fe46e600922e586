#include "kernel/refine/replacement.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <string_view>
#include <tuple>

#include "base/reachable.h"
#include "base/stack.h"
#include "kernel/on_demand.h"

namespace ssar {
namespace {

class ComponentReplacer {
 public:
  ComponentReplacer(Store& store, std::span<const Step> steps, Budget& budget)
      : store_(store), processes_(store.processes), steps_(steps), budget_(budget), components_(steps.size()) {
    for (std::size_t at = 0; at < steps.size(); ++at) by_name_[steps[at].component.value().name].push_back(at);
  }

  Replaced run(ProcId process) && { return {apply(process, 0, steps_.size()), std::move(components_)}; }

 private:
  // The term after the steps [from, to).
  ProcId apply(ProcId term, std::size_t from, std::size_t to) {
    const Proc node = processes_[term];
    if (from == to || (node.kind != ProcKind::call && !holds_components(node))) return term;
    // Until its image is known a term stands for itself, which ends an unguarded recursion.
    const std::tuple key{term, from, to};
    if (const auto [known, is_new] = images_.try_emplace(key, term); !is_new) return known->second;
    guard_stack();
    budget_.tick();
    const std::size_t step = first_to_replace(term, from, to);
    ProcId image = apply_inside(term, from, step);
    if (step < to) {
      if (std::ranges::count(components_[step], image) == 0) components_[step].push_back(image);
      image = apply(steps_[step].body, step + 1, to);
    }
    return images_[key] = image;
  }

  ProcId apply_inside(ProcId term, std::size_t from, std::size_t to) {
    const std::vector<ProcId> before = ListedTerms{processes_}.children(term);
    std::vector<ProcId> after = before;
    for (ProcId& child : after) child = apply(child, from, to);
    return after == before ? term : with_parts(store_, term, std::move(after));
  }

  std::size_t first_to_replace(ProcId term, std::size_t from, std::size_t to) const {
    if (processes_[term].kind != ProcKind::call) return to;
    const auto named = by_name_.find(processes_[processes_[term].definition()].name);
    if (named == by_name_.end()) return to;
    for (const std::size_t at : named->second) {
      if (from <= at && at < to && is_call_of(processes_, term, steps_[at].component.value())) return at;
    }
    return to;
  }

  Store& store_;
  Processes& processes_;
  std::span<const Step> steps_;
  Budget& budget_;
  std::vector<std::vector<ProcId>> components_;
  absl::flat_hash_map<std::string_view, std::vector<std::size_t>> by_name_;
  absl::flat_hash_map<std::tuple<ProcId, std::size_t, std::size_t>, ProcId> images_;
};

}  // namespace

bool holds_components(Proc node) {
  return node.kind == ProcKind::parallel || node.kind == ProcKind::ccs || node.is_relabelling();
}

bool is_call_of(const Processes& processes, ProcId term, const ComponentName& component) {
  if (processes[term].kind != ProcKind::call) return false;
  const Definition& definition = processes[processes[term].definition()];
  return definition.span == component.declared && definition.name == component.name;
}

std::vector<ProcId> parts_of_network(const Processes& processes, ProcId process) {
  return reachable(process, [&](ProcId part) {
    const bool leads_on = processes[part].kind == ProcKind::call || holds_components(processes[part]);
    return leads_on ? ListedTerms{processes}.children(part) : std::vector<ProcId>{};
  });
}

ProcId with_parts(Store& store, ProcId term, std::vector<ProcId> parts) {
  Processes& processes = store.processes;
  ProcId image = term;
  if (processes[term].kind == ProcKind::call) {
    const DefinitionId copy = processes.declare_like(processes[term].definition());
    processes.define(copy, parts.front());
    image = processes.call(copy);
  } else {
    image = processes.with_children(term, std::move(parts));
  }
  store.process_places.inherit(image, term);
  return image;
}

Replaced replace_components(Store& store, ProcId process, std::span<const Step> steps, Budget& budget) {
  return ComponentReplacer(store, steps, budget).run(process);
}

}  // namespace ssar
