#include "kernel/csp_operators.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <absl/container/node_hash_map.h>
#include <fmt/core.h>

#include <algorithm>
#include <boost/dynamic_bitset.hpp>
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
      if (!has(offers(process), ActionId::tau)) break;
      process = target(process, ActionId::tau);
    }
    const ProcId end = stable_ends_.try_emplace(process, process).first->second;
    for (const ProcId passed : path) stable_ends_[passed] = end;
    return end;
  }

 private:
  // A set of actions, by their places in `actions_`. One that is older than the last of those is shorter.
  using Bits = boost::dynamic_bitset<>;
  // What an operator does with the actions that it has been offered. Most pass, or meet themselves, so a step costs a
  // few words at each operator.
  struct Habits {
    Bits known, passing, meeting;
  };

  std::size_t bit_of(ActionId action) {
    const auto [entry, is_new] = bits_.try_emplace(action, actions_.size());
    if (is_new) actions_.push_back(action);
    return entry->second;
  }
  Bits& widened(Bits& bits) const {
    bits.resize(actions_.size());
    return bits;
  }
  bool has(Bits& bits, ActionId action) {
    const std::size_t bit = bit_of(action);
    return widened(bits)[bit];
  }
  void add(Bits& bits, ActionId action) {
    const std::size_t bit = bit_of(action);
    widened(bits).set(bit);
  }
  std::vector<ActionId> sorted(const Bits& bits) const {
    std::vector<ActionId> result;
    for (std::size_t bit = bits.find_first(); bit != Bits::npos; bit = bits.find_next(bit))
      result.push_back(actions_[bit]);
    std::ranges::sort(result);
    return result;
  }

  struct Operands {
    Bits& left;
    Bits& right;
    Habits& habits;
  };
  // All of one width.
  Operands operands_of(Proc node) {
    Bits& left = offers(node.left);
    Bits& right = offers(node.is_composition() ? node.right : ProcId::stop);
    Habits& habits = habits_[{node.kind, node.detail}];
    for (Bits* bits : {&left, &right, &habits.known, &habits.passing, &habits.meeting}) widened(*bits);
    if (left.is_subset_of(habits.known) && right.is_subset_of(habits.known)) return {left, right, habits};
    for (const ActionId action : sorted((left | right) - habits.known)) {
      const Treatment treatment = treat(store_, node, Side::left, action);
      const std::size_t bit = bit_of(action);
      habits.known.set(bit);
      habits.passing[bit] = treatment.partners == Treatment::Partners::none && treatment.alone == Shown{action};
      habits.meeting[bit] = treatment.partners == Treatment::Partners::same && treatment.alone.empty();
    }
    return {left, right, habits};
  }

  // Those for all actions but the usual ones.
  std::vector<JointMove> rules_of(Proc node, const Operands& operands, const Bits& usual) {
    return joint_moves(store_, node, sorted(operands.left - usual), sorted(operands.right - usual));
  }

  Bits& offers(ProcId term) {
    if (const auto known = offers_.find(term); known != offers_.end()) return known->second;
    guard_stack();
    rules_.budget().tick();
    Bits result;
    if (const Proc node = store_.processes[term]; node.is_static()) {
      const Operands operands = operands_of(node);
      const auto& [left, right, habits] = operands;
      result = ((left | right) & habits.passing) | (left & right & habits.meeting);
      for (const JointMove& rule : rules_of(node, operands, habits.passing | habits.meeting)) add(result, rule.shown);
    } else {
      for (const TermMove& move : rules_.moves(term)) add(result, move.action);
    }
    return offers_[term] = std::move(result);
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
    const std::size_t wanted = bit_of(action);
    const Operands operands = operands_of(node);
    std::vector<JointMove> rules =
        rules_of(node, operands, (operands.habits.passing | operands.habits.meeting).reset(wanted));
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
  std::vector<ActionId> actions_;
  absl::flat_hash_map<ActionId, std::size_t> bits_;
  absl::node_hash_map<std::pair<ProcKind, std::uint32_t>, Habits> habits_;
  absl::node_hash_map<ProcId, Bits> offers_;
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
