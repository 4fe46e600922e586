#include "kernel/on_demand.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "base/reachable.h"
#include "base/stack.h"
#include "kernel/refine/ancestors.h"

namespace ssar {

ProcId unfold(Store& store, ProcId call, Budget& budget) {
  Processes& processes = store.processes;
  const Definition& definition = processes.called(call);
  if (!definition.demand) return processes.body(call);
  if (definition.made) return *definition.made;
  guard_stack();
  const ProcId body = processes.maker(definition.demand->maker).body(store, definition.demand->key, budget);
  processes.note_made(processes[call].definition(), body);
  return body;
}

std::vector<ProcId> ListedTerms::under(ProcId root) const {
  return reachable(root, [&](ProcId id) { return children(id); });
}

std::optional<ProcId> find_on_demand(const Processes& processes, ProcId root) {
  if (!processes.has_makers()) return std::nullopt;
  const std::vector<ProcId> terms = ListedTerms{processes}.under(root);
  const auto found = std::ranges::find_if(terms, [&](ProcId term) { return processes.is_on_demand(term); });
  return found == terms.end() ? std::nullopt : std::optional(*found);
}

ProcId outline_of_call(Store& store, ProcId call) {
  const Demand demand = store.processes.called(call).demand.value();
  return store.processes.maker(demand.maker).outline(store, demand.key);
}

ProcId outline(Store& store, ProcId process) {
  Processes& processes = store.processes;
  if (!processes.has_makers()) return process;
  const ListedTerms listed{processes};
  std::vector<ProcId> terms = listed.under(process);
  Budget budget;
  const auto touched = ancestors(
      listed, terms, [&](ProcId term) { return processes.is_on_demand(term); }, budget);
  absl::flat_hash_map<ProcId, ProcId> images;
  const auto image = [&](ProcId term) { return touched.contains(term) ? images.at(term) : term; };
  // In order of id, operands come before their parents; only the body of a call may come after it.
  std::erase_if(terms, [&](ProcId term) { return !touched.contains(term); });
  std::ranges::sort(terms);
  for (const ProcId term : terms) {
    const bool is_call = processes[term].kind == ProcKind::call;
    std::vector<ProcId> parts = is_call ? std::vector<ProcId>{} : processes.children(term);
    std::ranges::transform(parts, parts.begin(), image);
    const ProcId copy = is_call ? processes.call(processes.declare_like(processes[term].definition()))
                                : processes.with_children(term, std::move(parts));
    store.process_places.inherit(copy, term);
    images.emplace(term, copy);
  }
  for (const ProcId term : terms) {
    if (processes[term].kind != ProcKind::call) continue;
    const ProcId body = processes.is_on_demand(term) ? outline_of_call(store, term) : image(processes.body(term));
    processes.define(processes[images.at(term)].definition(), body);
  }
  return image(process);
}

bool has_whole_outline(Store& store, ProcId process) {
  return !store.processes.has_makers() ||
         std::ranges::all_of(ListedTerms{store.processes}.under(process), [&](ProcId term) {
           if (!store.processes.is_on_demand(term)) return true;
           const Demand demand = store.processes.called(term).demand.value();
           return store.processes.maker(demand.maker).has_whole_outline(store, demand.key);
         });
}

bool RewritingMaker::has_whole_outline(Store& store, std::uint32_t key) {
  return ssar::has_whole_outline(store, id_at<ProcId>(key));
}

// The key of an image is its original's call, which is older, and so outlives it.
ProcId RewritingMaker::image(Processes& processes, MakerId self, ProcId call) {
  if (const std::optional<ProcId> known = processes.find({self, index(call)})) return *known;
  const Definition& original = processes.called(call);
  return processes.on_demand({self, index(call)}, original.name, original.span, original.traits);
}

ProcId RewritingMaker::body(Store& store, std::uint32_t key, Budget& budget) {
  return rewrite(store, unfold(store, id_at<ProcId>(key), budget), budget);
}

ProcId RewritingMaker::outline(Store& store, std::uint32_t key) {
  const ProcId original = outline_of_call(store, id_at<ProcId>(key));
  if (const auto known = outlines_.find(original); known != outlines_.end()) return known->second;
  Budget budget;
  const ProcId rewritten = rewrite(store, original, budget);
  return outlines_[original] = rewritten;
}

void add_running_calls(Rules& rules, ProcId state, std::vector<std::string_view>& names) {
  guard_stack();
  Store& store = rules.store();
  const Proc node = store.processes[state];
  if (node.kind == ProcKind::call) {
    if (rules.terminated(state)) return;
    if (store.processes.is_kept(state)) names.emplace_back(store.processes.called(state).name);
    return add_running_calls(rules, rules.normal(unfold(store, state, rules.budget())), names);
  }
  if (node.op().running > 0) add_running_calls(rules, node.left, names);
  if (node.op().running > 1) add_running_calls(rules, node.right, names);
}

bool passes_test(Rules& rules, CallTest& test, ProcId state) {
  std::vector<std::string_view> names;
  add_running_calls(rules, rules.normal(state), names);
  return test.passes(names, rules.budget());
}

}  // namespace ssar
