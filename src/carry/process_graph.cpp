#include "carry/process_graph.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <set>

#include "base/backwards.h"
#include "base/graph.h"
#include "base/stack.h"

namespace ssar {
namespace {

// Follows the operands that can move at once.
class GuardSearch {
 public:
  explicit GuardSearch(const Processes& processes) : processes_(processes) {}

  std::optional<ProcId> find(const std::vector<ProcId>& terms) {
    for (const ProcId term : terms) {
      if (processes_[term].kind == ProcKind::call) is_terminated(term);
    }
    return unguarded_;
  }

 private:
  enum class Mark { open, running, terminated };

  bool is_terminated(ProcId term) {
    guard_stack();
    const Proc node = processes_[term];
    if (const auto [entry, is_new] = marks_.try_emplace(term, Mark::open); !is_new) {
      if (entry->second == Mark::open && !unguarded_) unguarded_ = last_call_;
      return entry->second == Mark::terminated;
    }
    const std::optional<ProcId> outer_call = last_call_;
    if (node.kind == ProcKind::call) last_call_ = term;
    const std::vector<ProcId> children = processes_.children(term);
    bool terminated = node.kind == ProcKind::done || !children.empty();
    for (const ProcId child : children) {
      if (terminated || node.kind != ProcKind::sequence) terminated = is_terminated(child) && terminated;
    }
    last_call_ = outer_call;
    marks_[term] = terminated ? Mark::terminated : Mark::running;
    return terminated;
  }

  const Processes& processes_;
  absl::flat_hash_map<ProcId, Mark> marks_;
  std::optional<ProcId> last_call_;
  std::optional<ProcId> unguarded_;
};

}  // namespace

ProcessGraph::ProcessGraph(const Store& store, ProcId root, Span scope, Budget& budget)
    : store_(store), budget_(budget) {
  const auto children = [&](ProcId term) { return store.processes.children(term); };
  const Condensation<ProcId> graph(root, children, budget);
  components_.resize(graph.count());
  // A term lies in the text of the parent through which a depth-first walk first comes to it.
  for (std::vector<std::pair<ProcId, Span>> pending{{root, scope}}; !pending.empty();) {
    budget.tick();
    auto [term, text] = pending.back();
    pending.pop_back();
    if (!nodes_.try_emplace(term, Node{graph.component(term), text}).second) continue;
    terms_.push_back(term);
    if (const Proc node = store.processes[term]; node.kind == ProcKind::call)
      text = store.processes[node.definition()].span;
    const std::vector<ProcId> below = children(term);
    for (const ProcId child : backwards(below)) pending.emplace_back(child, text);
  }
  link_components();
}

void ProcessGraph::link_components() {
  for (const ProcId term : terms_) {
    budget_.tick();
    const Proc node = store_.processes[term];
    const std::uint32_t own = component_of(term);
    if (node.kind == ProcKind::parallel || node.kind == ProcKind::ccs) components_[own].parallels.push_back(term);
    for (const ProcId child : store_.processes.children(term)) {
      if (component_of(child) != own) {
        components_[component_of(child)].parents.push_back(own);
        continue;
      }
      if (node.is_composition()) components_[own].forks_in_a_cycle = true;
      const bool grows = node.is_composition() || (node.kind == ProcKind::sequence && child == node.left);
      if (grows && !growing_) growing_ = term;
    }
  }
  for (Component& component : backwards(components_)) {
    // Many edges from one sequential component, as from the states of one loop, are one way up.
    auto& parents = component.parents;
    const bool has_many_edges = parents.size() > 1;
    std::ranges::sort(parents);
    parents.erase(std::unique(parents.begin(), parents.end()), parents.end());
    if (parents.empty()) continue;
    const Component& parent = components_[parents.front()];
    component.may_run_twice = parents.size() > 1 || parent.may_run_twice || parent.forks_in_a_cycle ||
                              (has_many_edges && !parent.parallels.empty());
  }
}

Span ProcessGraph::place(ProcId term) const {
  const Span scope = nodes_.at(term).scope;
  const Span place = store_.process_places.find(term, scope);
  return place.known() ? place : scope;
}

std::optional<ProcId> ProcessGraph::unguarded_call() const { return GuardSearch(store_.processes).find(terms_); }

// A component's number is below its parents', so all that is under it has been reached when its turn comes.
void ProcessGraph::climb(std::span<const ProcId> leaves, bool to_the_root,
                         const std::function<bool(const Fork&)>& stop_at) const {
  std::set<std::uint32_t> frontier;
  for (const ProcId leaf : leaves) frontier.insert(component_of(leaf));
  absl::flat_hash_set<std::uint32_t> reached;
  while (!frontier.empty()) {
    budget_.tick();
    const std::uint32_t lowest = frontier.extract(frontier.begin()).value();
    reached.insert(lowest);
    const Component& component = components_[lowest];
    for (const ProcId parallel : component.parallels) {
      const Proc node = store_.processes[parallel];
      if (stop_at({parallel, reached.contains(component_of(node.left)), reached.contains(component_of(node.right))}))
        return;
    }
    if (!to_the_root && frontier.empty() && !component.may_run_twice) return;
    frontier.insert(component.parents.begin(), component.parents.end());
  }
}

std::optional<ProcId> ProcessGraph::find_fork(std::span<const ProcId> leaves,
                                              const std::function<bool(ProcId)>& separates) const {
  std::optional<ProcId> found;
  climb(leaves, false, [&](const Fork& fork) {
    if (fork.in_left && fork.in_right && separates(fork.parallel)) found = fork.parallel;
    return found.has_value();
  });
  return found;
}

std::vector<ProcessGraph::Fork> ProcessGraph::forks_above(std::span<const ProcId> leaves) const {
  std::vector<Fork> forks;
  climb(leaves, true, [&](const Fork& fork) {
    if (fork.in_left || fork.in_right) forks.push_back(fork);
    return false;
  });
  return forks;
}

}  // namespace ssar
