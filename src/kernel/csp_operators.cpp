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

// A move that ends its operand ends the operator too, so none of them has to know ✓.
std::vector<TermMove> Rules::derive_contest(Proc node) {
  const bool is_exception = node.kind == ProcKind::exception;
  const auto is_listed = [&](const TermMove& move) {
    return node.has_set() && store_.actions.contains(node.set(), move.action);
  };
  const std::vector<TermMove> left = derive(node.left);
  const std::vector<TermMove> right = is_exception ? std::vector<TermMove>{} : derive(node.right);
  std::vector<TermMove> result;
  const auto go_on = [&](const TermMove& move, ProcId one, ProcId other) {
    add_move(result, {move.action, move.unhidden, store_.processes.make({node.kind, one, other, node.detail})});
  };
  const bool left_decides = node.kind == ProcKind::external || node.kind == ProcKind::timeout;
  for (const TermMove& move : left) {
    if (is_listed(move) && is_exception) {
      add_move(result, {move.action, move.unhidden, normal(node.right)});
    } else if (is_listed(move)) {
      for (const TermMove& other : right) {
        budget_.tick();
        if (other.action == move.action) go_on(move, move.target, other.target);
      }
    } else if (terminated(move.target) || (left_decides && move.action != ActionId::tau)) {
      add_move(result, move);
    } else {
      go_on(move, move.target, node.right);
    }
  }
  for (const TermMove& move : right) {
    if (is_listed(move)) continue;
    if (move.action != ActionId::tau || node.kind == ProcKind::timeout || terminated(move.target)) {
      add_move(result, move);
    } else {
      go_on(move, node.left, move.target);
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
  const Renaming& overruled = store_.processes[node.renaming()];
  for (const TermMove& move : moves) {
    const auto overrules = [&](const TermMove& other) {
      budget_.tick();
      return std::ranges::binary_search(overruled, std::pair(move.action, other.action));
    };
    if (std::ranges::none_of(moves, overrules)) add_move(result, {move.action, move.unhidden, wrapped(move.target)});
  }
  return result;
}

}  // namespace ssar
