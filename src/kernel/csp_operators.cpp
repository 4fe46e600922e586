#include "kernel/csp_operators.h"

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>

#include "kernel/breadth_first.h"
#include "kernel/rules.h"

namespace ssar {

std::optional<ProcId> find_csp_operator(Store& store, ProcId root) {
  if (!store.processes.has_csp_operators()) return std::nullopt;
  for (const ProcId term : subterms_with_outlines(store, root)) {
    const ProcForm form = store.processes[term].form();
    if (form == ProcForm::contest || form == ProcForm::priority) return term;
  }
  return std::nullopt;
}

void refuse_csp_operator(std::string_view who, Proc node) {
  throw LimitReached(Limit::size, fmt::format("{} has no rule for CSP's operator `{}`", who, node.op().spelling));
}

Outcome contest_outcome(const Store& store, Proc node, bool is_left, ActionId action, bool ends) {
  if (node.has_set() && store.actions.contains(node.set(), action)) {
    return node.kind == ProcKind::exception ? Outcome::hands_over : Outcome::needs_other;
  }
  const bool is_visible = action != ActionId::tau;
  const bool decides = is_left ? is_visible && (node.kind == ProcKind::external || node.kind == ProcKind::timeout)
                               : is_visible || node.kind == ProcKind::timeout;
  return ends || decides ? Outcome::wins : Outcome::goes_on;
}

bool overrules(const Store& store, Proc node, ActionId high, ActionId low) {
  return std::ranges::binary_search(store.processes[node.renaming()], std::pair(low, high));
}

std::vector<TermMove> Rules::derive_contest(Proc node) {
  const std::vector<TermMove> left = derive(node.left);
  const std::vector<TermMove> right = node.op().running == 2 ? derive(node.right) : std::vector<TermMove>{};
  std::vector<TermMove> result;
  const auto go_on = [&](const TermMove& move, ProcId one, ProcId other) {
    add_move(result, {move.action, move.unhidden, store_.processes.make({node.kind, one, other, node.detail})});
  };
  for (const bool is_left : {true, false}) {
    for (const TermMove& move : is_left ? left : right) {
      switch (contest_outcome(store_, node, is_left, move.action, terminated(move.target))) {
        case Outcome::goes_on:
          go_on(move, is_left ? move.target : node.left, is_left ? node.right : move.target);
          break;
        case Outcome::wins: add_move(result, move); break;
        case Outcome::hands_over: add_move(result, {move.action, move.unhidden, normal(node.right)}); break;
        case Outcome::needs_other:
          for (const TermMove& other : right) {
            budget_.tick();
            if (is_left && other.action == move.action) go_on(move, move.target, other.target);
          }
      }
    }
  }
  return result;
}

// Takes the first tau until there is none, or until it has been there before.
ProcId Rules::chased(ProcId process) {
  absl::flat_hash_set<ProcId> path;
  while (!chased_.contains(process) && path.insert(process).second) {
    const std::vector<TermMove> moves = derive(process);
    const auto silent = std::ranges::find(moves, ActionId::tau, &TermMove::action);
    if (silent == moves.end()) break;
    process = silent->target;
  }
  const ProcId end = chased_.try_emplace(process, process).first->second;
  // On a cycle, where the chase ends depends on where it began.
  if (std::ranges::count(derive(end), ActionId::tau, &TermMove::action) != 0) {
    chased_.erase(process);
    return end;
  }
  for (const ProcId passed : path) chased_[passed] = end;
  return end;
}

std::vector<TermMove> Rules::derive_priority(Proc node) {
  const auto wrapped = [&](ProcId operand) {
    return normal(store_.processes.make({node.kind, operand, ProcId::done, node.detail}));
  };
  std::vector<TermMove> result;
  if (node.kind == ProcKind::chase) {
    const ProcId end = chased(node.left);
    for (const TermMove& move : derive(end)) {
      if (move.action == ActionId::tau) return {{move.action, move.unhidden, wrapped(node.left)}};
      add_move(result, {move.action, move.unhidden, wrapped(chased(move.target))});
    }
    return result;
  }
  const std::vector<TermMove> moves = derive(node.left);
  for (const TermMove& move : moves) {
    const auto is_above = [&](const TermMove& other) {
      budget_.tick();
      return overrules(store_, node, other.action, move.action);
    };
    if (std::ranges::none_of(moves, is_above)) add_move(result, {move.action, move.unhidden, wrapped(move.target)});
  }
  return result;
}

}  // namespace ssar
