#include "kernel/rules.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <bit>
#include <tuple>

#include "base/diagnostic.h"
#include "base/stack.h"
#include "kernel/on_demand.h"
#include "kernel/synchronisation.h"
#include "kernel/wide_states.h"

namespace ssar {
namespace {

constexpr std::size_t kMostRemembered = std::size_t{1} << 16U;  // lists of moves
constexpr std::size_t kLongestRemembered = 64;

void drop_repeated_moves(std::vector<TermMove>& moves, Budget& budget) {
  if (moves.size() < 2) return;
  absl::flat_hash_set<std::tuple<ActionId, ActionId, ProcId>> seen;
  std::erase_if(moves, [&](const TermMove& move) {
    budget.tick();
    return !seen.emplace(move.action, move.unhidden, move.target).second;
  });
}

// `a; P`. An imported transition system has one for each transition, so they are kept out of the tables.
bool is_prefixed(const Processes& processes, Proc node) {
  return node.kind == ProcKind::sequence && processes[node.left].kind == ProcKind::action;
}

// The operator on other running operands.
ProcId rewrap(Processes& processes, Proc node, ProcId left, ProcId right) {
  const Proc below = processes[left];
  if (node.op().is(Operator::idempotent) && below.kind == node.kind && below.detail == node.detail) return left;
  return processes.make({node.kind, left, right, node.detail});
}

}  // namespace

bool Rules::terminated(ProcId process) {
  guard_stack();
  const Proc node = store_.processes[process];
  if (node.kind == ProcKind::done) return true;
  switch (node.op().termination) {
    case Termination::never:
    case Termination::unknown: return false;
    case Termination::with_all_children: break;
  }
  const bool is_choice = node.kind == ProcKind::choice;
  if (is_prefixed(store_.processes, is_choice ? store_.processes[store_.processes.branches(process).front()] : node)) {
    return false;
  }
  if (store_.processes.is_on_demand(process))
    return store_.processes.called(process).traits.may_terminate && terminated(unfold(store_, process, budget_));
  if (const auto known = terminated_.find(process); known != terminated_.end()) return known->second;
  const bool result =
      std::ranges::all_of(store_.processes.children(process), [&](ProcId child) { return terminated(child); });
  return terminated_[process] = result;
}

// `first` is normal. Nesting to the right keeps a step cheap however long the sequence behind it has grown.
ProcId Rules::then(ProcId first, ProcId rest) {
  if (terminated(first)) return normal(rest);
  Processes& processes = store_.processes;
  const Proc node = processes[first];
  if (node.kind != ProcKind::sequence) return processes.sequence(first, rest);
  return processes.sequence(node.left, processes.sequence(node.right, rest));
}

ProcId Rules::normal(ProcId process) {
  guard_stack();
  const Proc node = store_.processes[process];
  if (node.op().running == 0 && node.kind != ProcKind::call) return process;
  if (is_prefixed(store_.processes, node)) return process;
  if (node.kind == ProcKind::call) {
    if (store_.processes.is_kept(process)) return process;
    const ProcId body = unfold(store_, process, budget_);
    if (store_.processes[body].kind == ProcKind::choice) return body;
  }
  if (const auto known = normal_.find(process); known != normal_.end()) return known->second;
  budget_.tick();
  ProcId result{};
  if (node.kind == ProcKind::call) {
    result = normal(unfold(store_, process, budget_));
  } else if (node.kind == ProcKind::sequence) {
    result = then(normal(node.left), node.right);
  } else {
    const ProcId left = normal(node.left);
    result = rewrap(store_.processes, node, left, node.op().running == 2 ? normal(node.right) : node.right);
  }
  return normal_[process] = result;
}

std::vector<TermMove> Rules::moves(ProcId process) {
  std::vector<TermMove> result = derive(normal(process));
  drop_repeated_moves(result, budget_);
  return result;
}

// A move makes a term or two, so this is where the store grows.
void Rules::add_move(std::vector<TermMove>& moves, TermMove move) {
  budget_.tick();
  if (const std::size_t bytes = store_.processes.next_growth()) budget_.reserve_memory(bytes);
  moves.push_back(move);
}

std::vector<TermMove> Rules::derive(ProcId process) {
  guard_stack();
  budget_.tick();
  const Proc node = store_.processes[process];
  std::vector<TermMove> result;
  switch (node.form()) {
    case ProcForm::inert: break;
    case ProcForm::action: return {{node.action(), node.action(), ProcId::done}};
    case ProcForm::call: return derive(normal(unfold(store_, process, budget_)));
    case ProcForm::hole: {
      const Hole& hole = store_.processes[node.hole()];
      throw InputError(hole.span, "the hole " + hole.name + " has no moves of its own",
                       "a hole belongs in a sequent or a `require`; put a process in its place");
    }
    case ProcForm::choice:
      if (const auto known = choice_moves_.find(process); known != choice_moves_.end()) return known->second;
      for (const ProcId branch : store_.processes.branches(process)) {
        for (const TermMove& move : derive(normal(branch))) add_move(result, move);
      }
      drop_repeated_moves(result, budget_);
      choice_moves_[process] = result;
      break;
    case ProcForm::sequence:
      for (const TermMove& move : derive(node.left)) {
        add_move(result, {move.action, move.unhidden, then(move.target, node.right)});
      }
      break;
    case ProcForm::composition:
    case ProcForm::relabelling:
      if (const auto known = choice_moves_.find(process); known != choice_moves_.end()) return known->second;
      result = derive_static(node);
      // A move leaves most operands as they were, so their moves are asked for again soon.
      if (choice_moves_.size() >= kMostRemembered) choice_moves_.clear();
      if (result.size() <= kLongestRemembered) choice_moves_[process] = result;
      break;
    case ProcForm::contest: return derive_contest(node);
    case ProcForm::priority: return derive_priority(node);
  }
  return result;
}

std::vector<TermMove> Rules::derive_static(Proc node) {
  const std::vector<TermMove> left = derive(node.left);
  const std::vector<TermMove> right = node.is_composition() ? derive(node.right) : std::vector<TermMove>{};
  std::vector<TermMove> result;
  const auto add = [&](const TermMove& one, const TermMove& other, const Shown& actions) {
    for (const ActionId shown : actions) {
      const JointMove rule{one.action, other.action, shown};
      // Recursion through a product doubles the labels at each move.
      if (!rule.passes() && store_.actions[shown].pair) budget_.reserve_memory(store_.actions.label(shown).size());
      add_move(result, {shown, rule.origin(node, one.unhidden, other.unhidden),
                        rewrap(store_.processes, node, one.target, other.target)});
      if (std::has_single_bit(result.size()) && result.size() > left.size() + right.size())
        refuse_too_many_targets(budget_, result.size(), [&](std::size_t move) { return result[move].target; });
    }
  };
  const auto idling = [](ProcId operand) { return TermMove{ActionId::idle, ActionId::idle, operand}; };
  for (const TermMove& one : left) {
    const Treatment treatment = treat(store_, node, Side::left, one.action);
    add(one, idling(node.right), treatment.alone);
    if (treatment.partners == Treatment::Partners::none) continue;
    for (const TermMove& other : right) {
      budget_.tick();
      if (treatment.meets(other.action)) add(one, other, synchronise(store_, node, one.action, other.action));
    }
  }
  for (const TermMove& other : right)
    add(idling(node.left), other, treat(store_, node, Side::right, other.action).alone);
  return result;
}

}  // namespace ssar
