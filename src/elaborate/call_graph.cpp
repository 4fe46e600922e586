#include "elaborate/call_graph.h"

#include <algorithm>

#include "base/graph.h"
#include "base/stack.h"

namespace ssar {

std::vector<const Node*> subprocesses(const Node& process) {
  std::vector<const Node*> parts;
  switch (process.kind) {
    case NodeKind::sequence:
    case NodeKind::choice: return {process.children.begin(), process.children.end()};
    case NodeKind::condition: return {&process[1], &process[2]};
    case NodeKind::refine: return {&process[0]};
    case NodeKind::match:
      for (const Node* arm : std::span(process.children).subspan(1)) parts.push_back(&(*arm)[1]);
      return parts;
    case NodeKind::chain:
      for (std::size_t at = 0; at < process.size(); at += 2) parts.push_back(&process[at]);
      return parts;
    case NodeKind::fix:
    case NodeKind::sum:
    case NodeKind::indexed:
    case NodeKind::hide:
    case NodeKind::restrict:
    case NodeKind::only:
    case NodeKind::rename: return {process.children.back()};
    default: return parts;
  }
}

CallGraph::CallGraph(const Program& program, Budget& budget) {
  std::vector<const Declaration*> processes;
  absl::flat_hash_map<const Declaration*, std::uint32_t> numbers;
  for (const Declaration& declaration : program.declarations) {
    if (declaration.sort != Sort::process) continue;
    numbers.emplace(&declaration, processes.size());
    processes.push_back(&declaration);
    Facts& facts = facts_[&declaration];
    facts.is_fixed.assign(declaration.parameters.size(), true);
    std::vector<const Node*>& calls = calls_[&declaration];
    for (std::vector<const Node*> pending{declaration.body}; !pending.empty();) {
      const Node& node = *pending.back();
      pending.pop_back();
      if (node.kind == NodeKind::use && node.target->sort == Sort::hole) facts.hole = &node;
      if (node.kind == NodeKind::use && node.target->sort == Sort::process) calls.push_back(&node);
      facts.has_refinement = facts.has_refinement || node.kind == NodeKind::refine;
      std::ranges::copy(subprocesses(node), std::back_inserter(pending));
    }
  }
  const auto callee = [&](std::uint32_t caller, std::uint32_t position) {
    const std::vector<const Node*>& calls = calls_.at(processes[caller]);
    return position < calls.size() ? numbers.at(calls[position]->target) : kNoMoreEdges;
  };
  const StrongComponents components = strong_components(processes.size(), callee, budget);
  groups_.resize(components.count);
  for (std::size_t at = 0; at < processes.size(); ++at) {
    facts_.at(processes[at]).group = components.component[at];
    groups_[components.component[at]].push_back(processes[at]);
  }
  for (std::vector<const Declaration*>& group : groups_) std::ranges::sort(group);
  for (const std::vector<const Declaration*>& group : groups_) settle(group);
}

// The groups that it calls are settled. Each fact only ever changes one way.
void CallGraph::settle(const std::vector<const Declaration*>& group) {
  for (bool changed = true; std::exchange(changed, false);) {
    for (const Declaration* caller : group) {
      Facts& facts = facts_.at(caller);
      const auto before = std::tuple(facts.may_terminate, facts.has_refinement, facts.hole);
      facts.may_terminate = may_terminate(*caller->body, facts, true);
      for (const Node* call : calls_.at(caller)) {
        Facts& callee = facts_.at(call->target);
        facts.has_refinement = facts.has_refinement || callee.has_refinement;
        if (facts.hole == nullptr) facts.hole = callee.hole;
        if (callee.group != facts.group) continue;
        facts.is_recursive = true;
        for (std::size_t at = 0; at < std::min(call->size(), callee.is_fixed.size()); ++at) {
          const auto slot = static_cast<std::size_t>((*call)[at].number);
          const bool is_handed_on = (*call)[at].kind == NodeKind::local && slot < facts.is_fixed.size() &&
                                    facts.is_fixed[slot] && (call->target != caller || slot == at);
          if (is_handed_on || !callee.is_fixed[at]) continue;
          callee.is_fixed[at] = false;
          changed = true;
        }
      }
      changed = changed || before != std::tuple(facts.may_terminate, facts.has_refinement, facts.hole);
    }
  }
}

// Visits the parts that could move first. `is_whole` says that nothing but this part might be left of the body.
bool CallGraph::may_terminate(const Node& process, Facts& facts, bool is_whole) const {
  guard_stack();
  const NodeKind kind = process.kind;
  if (kind == NodeKind::done) return true;
  if (kind == NodeKind::stop || kind == NodeKind::action || kind == NodeKind::label || kind == NodeKind::co)
    return false;
  const bool picks_one = kind == NodeKind::condition || kind == NodeKind::match;
  const bool is_sequential =
      picks_one || kind == NodeKind::sequence || kind == NodeKind::choice || kind == NodeKind::sum;
  if (is_whole && !is_sequential) facts.may_be_other = true;
  if (kind == NodeKind::use || kind == NodeKind::local || kind == NodeKind::file) {
    facts.may_call = true;
    return kind != NodeKind::use || process.target->sort == Sort::hole || facts_.at(process.target).may_terminate;
  }
  bool all = true;
  bool any = false;
  for (const Node* part : subprocesses(process)) {
    const bool own = may_terminate(*part, facts, is_whole && kind != NodeKind::choice);
    all = all && own;
    any = any || own;
    if (!own && kind == NodeKind::sequence) break;
  }
  return kind == NodeKind::indexed || (picks_one ? any : all);
}

}  // namespace ssar
