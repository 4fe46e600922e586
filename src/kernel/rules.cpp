#include "kernel/rules.h"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <tuple>

#include "base/diagnostic.h"
#include "base/stack.h"
#include "kernel/alphabet.h"

namespace ssar {
namespace {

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

// Hiding or blocking one set twice is doing it once, and this keeps recursion through such an operator finite.
ProcId wrap(Processes& processes, Proc relabelling, ProcId inner) {
  const Proc below = processes[inner];
  if (relabelling.kind != ProcKind::rename && below.kind == relabelling.kind && below.detail == relabelling.detail) {
    return inner;
  }
  relabelling.left = inner;
  return processes.make(relabelling);
}

}  // namespace

bool Rules::terminated(ProcId process) {
  guard_stack();
  const Proc node = store_.processes[process];
  if (node.kind == ProcKind::done) return true;
  if (node.kind == ProcKind::stop || node.kind == ProcKind::action || node.kind == ProcKind::hole) return false;
  const bool is_choice = node.kind == ProcKind::choice;
  if (is_prefixed(store_.processes, is_choice ? store_.processes[store_.processes.branches(process).front()] : node)) {
    return false;
  }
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
  Proc node = store_.processes[process];
  if (node.kind <= ProcKind::choice && node.kind != ProcKind::call) return process;
  if (is_prefixed(store_.processes, node)) return process;
  if (node.kind == ProcKind::call) {
    const ProcId body = store_.processes.body(process);
    if (store_.processes[body].kind == ProcKind::choice) return body;
  }
  if (const auto known = normal_.find(process); known != normal_.end()) return known->second;
  budget_.tick();
  ProcId result{};
  if (node.kind == ProcKind::call) {
    result = normal(store_.processes.body(process));
  } else if (node.kind == ProcKind::sequence) {
    result = then(normal(node.left), node.right);
  } else if (node.is_relabelling()) {
    result = wrap(store_.processes, node, normal(node.left));
  } else {
    node.left = normal(node.left);
    node.right = normal(node.right);
    result = store_.processes.make(node);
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
  if (node.kind == ProcKind::action) return {{node.action(), node.action(), ProcId::done}};
  if (node.is_composition()) return derive_composition(node);
  std::vector<TermMove> result;
  if (node.kind == ProcKind::hole) {
    const Hole& hole = store_.processes[node.hole()];
    throw InputError(hole.span, "the hole " + hole.name + " has no moves of its own",
                     "a hole belongs in a sequent or a `require`; put a process in its place");
  }
  if (node.kind == ProcKind::choice) {
    if (const auto known = choice_moves_.find(process); known != choice_moves_.end()) return known->second;
    for (const ProcId branch : store_.processes.branches(process)) {
      for (const TermMove& move : derive(normal(branch))) add_move(result, move);
    }
    drop_repeated_moves(result, budget_);
    choice_moves_[process] = result;
  } else if (node.kind == ProcKind::sequence) {
    for (const TermMove& move : derive(node.left)) {
      add_move(result, {move.action, move.unhidden, then(move.target, node.right)});
    }
  } else if (node.is_relabelling()) {
    for (const TermMove& move : derive(node.left)) {
      const auto shown = relabel(store_, node, move.action);
      if (!shown) continue;
      const bool keeps_origin = node.kind == ProcKind::hide || *shown == move.action;
      add_move(result, {*shown, keeps_origin ? move.unhidden : *shown, wrap(store_.processes, node, move.target)});
    }
  }
  return result;
}

std::vector<TermMove> Rules::derive_composition(Proc node) {
  Actions& actions = store_.actions;
  const std::vector<TermMove> left = derive(node.left);
  const std::vector<TermMove> right = derive(node.right);
  std::vector<TermMove> result;
  const auto add = [&](ActionId action, ActionId unhidden, ProcId new_left, ProcId new_right) {
    add_move(result, {action, unhidden, store_.processes.make({node.kind, new_left, new_right, node.detail})});
  };
  const auto add_pair = [&](ActionId one, ActionId other, ProcId new_left, ProcId new_right) {
    const ActionId both = actions.pair(one, other);
    // Recursion through a product doubles the labels at each move.
    budget_.reserve_memory(actions.label(both).size());
    add(both, both, new_left, new_right);
  };

  if (node.kind == ProcKind::product) {
    for (const TermMove& one : left) {
      add_pair(one.action, ActionId::idle, one.target, node.right);
      for (const TermMove& other : right) add_pair(one.action, other.action, one.target, other.target);
    }
    for (const TermMove& other : right) add_pair(ActionId::idle, other.action, node.left, other.target);
    return result;
  }

  const bool is_ccs = node.kind == ProcKind::ccs;
  const auto synchronised = [&](ActionId action) { return !is_ccs && actions.contains(node.set(), action); };
  for (const TermMove& one : left) {
    if (!synchronised(one.action)) add(one.action, one.unhidden, one.target, node.right);
    if (!is_ccs && !synchronised(one.action)) continue;
    const std::optional<ActionId> partner = is_ccs ? actions.known_co(one.action) : one.action;
    const ActionId joint = is_ccs ? ActionId::tau : one.action;
    for (const TermMove& other : right) {
      budget_.tick();
      if (other.action == partner) add(joint, joint, one.target, other.target);
    }
  }
  for (const TermMove& other : right) {
    if (!synchronised(other.action)) add(other.action, other.unhidden, node.left, other.target);
  }
  return result;
}

}  // namespace ssar
