#include "kernel/refine/body.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <cstdint>
#include <deque>
#include <utility>

#include "base/backwards.h"
#include "base/stack.h"

namespace ssar {
namespace {

class ShapeFinder {
 public:
  ShapeFinder(const Processes& processes, Budget& budget) : processes_(processes), budget_(budget) {}

  BodyShape find(ProcId body) && {
    visit(body, kFirst);
    if (shape_.loops) {
      shape_.repeated.reset();
      visit_once(body);
    }
    return std::move(shape_);
  }

 private:
  static constexpr unsigned kFirst = 1;
  static constexpr unsigned kLater = 2;

  void visit(ProcId id, unsigned role) {
    guard_stack();
    budget_.tick();
    const unsigned known = roles_[id];
    roles_[id] = known | role;
    if (known != 0 && !shape_.repeated) shape_.repeated = leftmost(id);
    if ((known & role) != 0) return;
    const Proc node = processes_[id];
    if (node.kind == ProcKind::action) {
      if (known == 0) shape_.actions.push_back(node.action());
      if (known != 0 && !shape_.restart) shape_.restart = node.action();
      (role == kFirst ? shape_.first : shape_.later).push_back(node.action());
    } else if (node.kind == ProcKind::sequence) {
      visit(node.left, role);
      visit(node.right, kLater);
    } else {
      shape_.loops = shape_.loops || node.kind == ProcKind::call;
      for (const ProcId part : processes_.children(id)) visit(part, role);
    }
  }

  // The way back into a loop repeats no leaf.
  void visit_once(ProcId id) {
    guard_stack();
    budget_.tick();
    const ProcKind kind = processes_[id].kind;
    if (const auto [entry, is_new] = is_open_.try_emplace(id, true); !is_new) {
      if (!(entry->second && kind == ProcKind::call) && !shape_.repeated) shape_.repeated = leftmost(id);
      return;
    }
    for (const ProcId part : processes_.children(id)) {
      ProcId start = part;
      while (kind == ProcKind::choice && processes_[start].kind == ProcKind::sequence) start = processes_[start].left;
      if (kind == ProcKind::choice && processes_[start].kind == ProcKind::call && !shape_.chosen_loop)
        shape_.chosen_loop = leftmost(start);
      visit_once(part);
    }
    is_open_[id] = false;
  }

  ActionId leftmost(ProcId id) const {
    while (processes_[id].kind != ProcKind::action) id = processes_.children(id).front();
    return processes_[id].action();
  }

  const Processes& processes_;
  Budget& budget_;
  absl::flat_hash_map<ProcId, unsigned> roles_;
  absl::flat_hash_map<ProcId, bool> is_open_;
  BodyShape shape_;
};

// Shows most bodies free of early ends in linear time, also those whose automaton is exponential in their graph.
class EndFilter {
 public:
  explicit EndFilter(const Processes& processes) : processes_(processes) {}

  bool rules_out_early_end(ProcId body) { return common_length(body) != kNone || ends_are_marked(body, true); }

 private:
  static constexpr std::uint64_t kNone = std::uint64_t{1} << 62U;

  // The length that all runs have, if they have one.
  std::uint64_t common_length(ProcId id) {
    const Proc node = processes_[id];
    if (node.kind == ProcKind::action) return 1;
    if (node.kind == ProcKind::call) return kNone;
    if (const auto known = lengths_.find(id); known != lengths_.end()) return known->second;
    guard_stack();
    if (node.kind == ProcKind::sequence) {
      const std::uint64_t sum = common_length(node.left) + common_length(node.right);
      return lengths_[id] = std::min(kNone, sum);
    }
    const auto branches = processes_.branches(id);
    const std::uint64_t length = common_length(branches.front());
    const bool agree = std::ranges::all_of(branches, [&](ProcId branch) { return common_length(branch) == length; });
    return lengths_[id] = agree ? length : kNone;
  }

  // No action stands both at the last place of a run and before it.
  bool ends_are_marked(ProcId id, bool is_last) {
    if (!seen_.insert({id, is_last}).second) return true;
    guard_stack();
    const Proc node = processes_[id];
    if (node.kind == ProcKind::action) return !seen_.contains({id, !is_last});
    if (node.kind == ProcKind::sequence)
      return ends_are_marked(node.left, false) && ends_are_marked(node.right, is_last);
    return std::ranges::all_of(processes_.children(id), [&](ProcId part) { return ends_are_marked(part, is_last); });
  }

  const Processes& processes_;
  absl::flat_hash_map<ProcId, std::uint64_t> lengths_;
  absl::flat_hash_set<std::pair<ProcId, bool>> seen_;
};

// The position automaton, with positions merged that have the same rest. A state is a stack of terms still to run.
class BodyAutomaton {
 public:
  using State = std::uint32_t;
  using Moves = std::vector<std::pair<ActionId, State>>;
  static constexpr State kEnded = 0;

  BodyAutomaton(const Processes& processes, Budget& budget) : processes_(processes), budget_(budget) {}

  State push(ProcId term, State rest) {
    const auto [entry, is_new] = ids_.try_emplace({term, rest}, static_cast<State>(states_.size()));
    if (is_new) states_.push_back({term, rest, {}});
    return entry->second;
  }

  // In order of action. Only the ended state has none.
  const Moves& moves(State state) {
    Stack& stack = states_[state];
    if (state == kEnded || !stack.moves.empty()) return stack.moves;
    absl::flat_hash_set<State> seen;
    std::vector<State> pending{state};
    while (!pending.empty()) {
      budget_.tick();
      const State next = pending.back();
      pending.pop_back();
      if (!seen.insert(next).second) continue;
      const Stack& top = states_[next];
      const Proc node = processes_[top.term];
      if (node.kind == ProcKind::action) {
        stack.moves.emplace_back(node.action(), top.rest);
      } else if (node.kind == ProcKind::sequence) {
        pending.push_back(push(node.left, push(node.right, top.rest)));
      } else {
        for (const ProcId part : processes_.children(top.term)) pending.push_back(push(part, top.rest));
      }
    }
    std::ranges::sort(stack.moves);
    return stack.moves;
  }

 private:
  struct Stack {
    ProcId term = ProcId::done;
    State rest = kEnded;
    Moves moves;
  };

  const Processes& processes_;
  Budget& budget_;
  std::deque<Stack> states_ = std::deque<Stack>(1);
  absl::flat_hash_map<std::pair<ProcId, State>, State> ids_;
};

}  // namespace

BodyShape shape_of(const Processes& processes, ProcId body, Budget& budget) {
  return ShapeFinder(processes, budget).find(body);
}

std::optional<EarlyEnd> find_early_end(const Processes& processes, ProcId body, Budget& budget) {
  if (EndFilter(processes).rules_out_early_end(body)) return std::nullopt;
  using State = BodyAutomaton::State;
  struct Visit {
    State lower;
    State upper;
    std::size_t parent;
    ActionId action;
  };
  BodyAutomaton automaton(processes, budget);
  const State start = automaton.push(body, BodyAutomaton::kEnded);
  std::vector<Visit> queue{{start, start, 0, ActionId::tau}};
  absl::flat_hash_set<std::pair<State, State>> seen;
  for (std::size_t at = 0; at < queue.size(); ++at) {
    const Visit visit = queue[at];
    const BodyAutomaton::Moves& upper_moves = automaton.moves(visit.upper);
    if (visit.lower == BodyAutomaton::kEnded && !upper_moves.empty()) {
      EarlyEnd found{.next = upper_moves.front().first};
      for (std::size_t back = at; back != 0; back = queue[back].parent) found.run.push_back(queue[back].action);
      std::ranges::reverse(found.run);
      return found;
    }
    for (const auto& [action, one] : automaton.moves(visit.lower)) {
      auto partner = std::ranges::lower_bound(upper_moves, std::pair{action, BodyAutomaton::kEnded});
      for (; partner != upper_moves.end() && partner->first == action; ++partner) {
        budget.tick();
        const auto [lower, upper] = std::minmax(one, partner->second);
        if (seen.insert({lower, upper}).second) queue.push_back({lower, upper, at, action});
      }
    }
  }
  return std::nullopt;
}

std::optional<LeafCounts> count_leaves(const Processes& processes, ProcId body, std::size_t most, Budget& budget) {
  LeafCounts counts;
  std::size_t total = 0;
  for (std::vector<ProcId> pending{body}; !pending.empty();) {
    budget.tick();
    const ProcId id = pending.back();
    pending.pop_back();
    if (processes[id].kind == ProcKind::call) return std::nullopt;
    for (const ProcId child : processes.children(id)) pending.push_back(child);
    if (processes[id].kind != ProcKind::action) continue;
    if (++total > most) return std::nullopt;
    ++counts[processes[id].action()];
  }
  return counts;
}

std::uint64_t RunLengths::of(ProcId part) {
  if (processes_[part].kind == ProcKind::action) return 1;
  if (const auto known = lengths_.find(part); known != lengths_.end()) return known->second;
  guard_stack();
  if (processes_[part].kind == ProcKind::call) {
    solve_loops(part);
    return lengths_.at(part);
  }
  const std::uint64_t length = from_children(part);
  return lengths_[part] = length;
}

std::uint64_t RunLengths::from_children(ProcId part) {
  const Proc node = processes_[part];
  if (node.kind == ProcKind::action) return 1;
  if (node.kind == ProcKind::sequence) {
    const std::uint64_t left = of(node.left);
    const std::uint64_t right = of(node.right);
    return left == kNever || right == kNever ? kNever : std::min(kEndless, left + right);
  }
  std::uint64_t least = kNever;
  for (const ProcId child : processes_.children(part)) least = std::min(least, of(child));
  return least;
}

// Bellman and Ford's rounds, children first.
void RunLengths::solve_loops(ProcId call) {
  std::vector<ProcId> parts = subterms(processes_, call);
  std::erase_if(parts, [&](ProcId part) { return !lengths_.try_emplace(part, kNever).second; });
  for (bool changed = true; changed;) {
    changed = false;
    for (const ProcId part : backwards(parts)) {
      const std::uint64_t length = from_children(part);
      changed = std::exchange(lengths_.at(part), length) != length || changed;
    }
  }
}

std::vector<ProcId> operands_in_sequence(const Processes& processes, ProcId term) {
  std::vector<ProcId> operands;
  for (std::vector<ProcId> pending{term}; !pending.empty();) {
    const ProcId id = pending.back();
    pending.pop_back();
    if (processes[id].kind == ProcKind::sequence) {
      pending.insert(pending.end(), {processes[id].right, processes[id].left});
    } else {
      operands.push_back(id);
    }
  }
  return operands;
}

ProcId join_in_sequence(Processes& processes, std::span<const ProcId> operands) {
  ProcId term = operands.back();
  for (std::size_t at = operands.size() - 1; at-- > 0;) term = processes.sequence(operands[at], term);
  return term;
}

Span place_in_body(Store& store, const Step& step, ActionId action) {
  if (!step.body_span.known()) return step.span;
  const Span leaf = store.process_places.find(store.processes.action(action), step.body_span);
  return step.body_span.contains(leaf) ? leaf : step.body_span;
}

}  // namespace ssar
