#include "kernel/csp_operators.h"

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <unordered_map>

#include "base/stack.h"
#include "kernel/breadth_first.h"
#include "kernel/rules.h"
#include "kernel/synchronisation.h"

namespace ssar {
namespace {

// Follows taus. It asks the operands only for their actions, and builds the one target that it takes: a chased process
// tends to be wide, and each of its many moves would cost a new term at each operator above it.
class Chaser {
 public:
  Chaser(Rules& rules, std::unordered_map<ProcId, ProcId>& stable_ends)
      : rules_(rules), store_(rules.store()), stable_ends_(stable_ends) {}

  // A stable state, or the first that it meets twice.
  ProcId end_of(ProcId process) {
    absl::flat_hash_set<ProcId> path;
    while (!stable_ends_.contains(process)) {
      if (!path.insert(process).second) return process;
      if (!std::ranges::binary_search(offers(process), ActionId::tau)) break;
      process = target(process, ActionId::tau);
    }
    const ProcId end = stable_ends_.try_emplace(process, process).first->second;
    for (const ProcId passed : path) stable_ends_[passed] = end;
    return end;
  }

 private:
  std::vector<JointMove> rules_of(Proc node) {
    const std::vector<ActionId>& left = offers(node.left);
    return joint_moves(store_, node, left, offers(node.is_composition() ? node.right : ProcId::stop));
  }

  // Sorted.
  const std::vector<ActionId>& offers(ProcId term) {
    if (const auto known = offers_.find(term); known != offers_.end()) return known->second;
    guard_stack();
    rules_.budget().tick();
    std::vector<ActionId> actions;
    if (const Proc node = store_.processes[term]; node.is_static()) {
      for (const JointMove& rule : rules_of(node)) actions.push_back(rule.shown);
    } else {
      for (const TermMove& move : rules_.moves(term)) actions.push_back(move.action);
    }
    std::ranges::sort(actions);
    actions.erase(std::unique(actions.begin(), actions.end()), actions.end());
    return offers_[term] = std::move(actions);
  }

  // The choice goes by labels, as the ids depend on what else was loaded.
  ProcId target(ProcId term, ActionId action) {
    if (action == ActionId::idle) return term;
    guard_stack();
    Proc node = store_.processes[term];
    if (!node.is_static()) {
      const std::vector<TermMove> moves = rules_.moves(term);
      return std::ranges::find(moves, action, &TermMove::action)->target;
    }
    std::vector<JointMove> rules = rules_of(node);
    std::erase_if(rules, [&](const JointMove& rule) { return rule.shown != action; });
    const JointMove first = *std::ranges::min_element(rules, {}, [&](const JointMove& rule) {
      return std::tuple<bool, std::string_view, std::string_view>(
          rule.left == ActionId::idle, store_.actions.label(rule.left), store_.actions.label(rule.right));
    });
    node.left = target(node.left, first.left);
    node.right = target(node.right, first.right);
    return rules_.normal(store_.processes.make(node));
  }

  Rules& rules_;
  Store& store_;
  std::unordered_map<ProcId, ProcId>& stable_ends_;
  std::unordered_map<ProcId, std::vector<ActionId>> offers_;
};

}  // namespace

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

ProcId Rules::chased(ProcId process) { return Chaser(*this, chased_).end_of(process); }

std::vector<TermMove> Rules::derive_priority(Proc node) {
  const auto wrapped = [&](ProcId operand) {
    return normal(store_.processes.make({node.kind, operand, ProcId::done, node.detail}));
  };
  std::vector<TermMove> result;
  if (node.kind == ProcKind::chase) {
    Chaser chaser(*this, chased_);
    for (const TermMove& move : derive(chased(node.left))) {
      if (move.action == ActionId::tau) return {{move.action, move.unhidden, wrapped(node.left)}};
      add_move(result, {move.action, move.unhidden, wrapped(chaser.end_of(move.target))});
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
