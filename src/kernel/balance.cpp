#include "kernel/balance.h"

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include <algorithm>
#include <deque>
#include <iterator>

#include "base/stack.h"
#include "kernel/alphabet.h"

namespace ssar {
namespace {

class RowBalancer {
 public:
  RowBalancer(Store& store, Budget& budget, std::size_t least_operands)
      : store_(store), processes_(store.processes), budget_(budget), least_operands_(least_operands) {}

  // `blocked` is the set of a `restrict` directly around the term.
  ProcId balance(ProcId term, SetId blocked, std::size_t refusals) {
    guard_stack();
    budget_.tick();
    Proc node = processes_[term];
    if (!node.is_static()) return term;
    const auto key = std::pair(term, blocked);
    if (const auto known = balanced_.find(key); known != balanced_.end()) return known->second;
    // The rows inside one that cannot be regrouped are tried in turn, each at the cost of its length.
    constexpr std::size_t kMostRefusals = 4;
    if ((node.kind == ProcKind::parallel || node.kind == ProcKind::ccs) && refusals < kMostRefusals) {
      if (Row row = row_of(term); row.operands.size() >= least_operands_) {
        if (node.kind == ProcKind::ccs ? find_partners(row, blocked) : find_joint_actions(row)) {
          const ProcId result = build(row, 0, row.operands.size()).term;
          return balanced_[key] = result;
        }
        ++refusals;
      }
    }
    node.left = balance(node.left, node.kind == ProcKind::restrict ? node.set() : SetId::empty, refusals);
    if (node.is_composition()) node.right = balance(node.right, SetId::empty, refusals);
    return balanced_[key] = processes_.make(node);
  }

 private:
  struct Joint {
    SetId set;  // with which the operand joins all that lie further inside
    ProcId operand;
    bool is_right;
  };
  struct Row {
    ProcKind kind;
    std::deque<ProcId> operands;
    std::vector<Joint> joints;  // from the innermost operand, whose set is empty, outward
    // For each action that needs a set: the positions of the first and the last operand that has it.
    absl::flat_hash_map<ActionId, std::pair<std::size_t, std::size_t>> extents;
  };
  struct Part {
    ProcId term = ProcId::done;
    std::vector<ActionId> open;  // its actions that need a set further out, sorted
  };

  Row row_of(ProcId term) const {
    Row row{processes_[term].kind};
    for (Proc node = processes_[term]; node.kind == row.kind; node = processes_[term]) {
      budget_.tick();
      const bool goes_left = processes_[node.left].kind == row.kind || processes_[node.right].kind != row.kind;
      row.joints.push_back({node.set(), goes_left ? node.right : node.left, goes_left});
      term = goes_left ? node.left : node.right;
    }
    row.joints.push_back({SetId::empty, term, true});
    std::ranges::reverse(row.joints);
    for (const Joint& joint : row.joints)
      joint.is_right ? row.operands.push_back(joint.operand) : row.operands.push_front(joint.operand);
    return row;
  }

  std::span<const ActionId> actions_of(ProcId operand) {
    if (!alphabets_.contains(operand)) {
      budget_.poll();
      const SetId actions = alphabet(store_, operand);
      alphabets_.emplace(operand, actions);
    }
    return store_.actions.members(alphabets_.at(operand));
  }

  ActionId plain(const Row& row, ActionId action) {
    return row.kind == ProcKind::ccs && store_.actions[action].is_co ? store_.actions.co(action) : action;
  }

  void note_extents(Row& row, absl::FunctionRef<bool(ActionId)> needs_set) {
    for (std::size_t at = 0; at < row.operands.size(); ++at) {
      for (const ActionId action : actions_of(row.operands[at])) {
        budget_.tick();
        if (needs_set(action)) row.extents.try_emplace(plain(row, action), at, at).first->second.second = at;
      }
    }
  }

  bool find_joint_actions(Row& row) {
    absl::flat_hash_map<ActionId, std::optional<bool>> is_joint;  // not known while one operand has the action
    for (const Joint& joint : row.joints) {
      const std::span<const ActionId> own = actions_of(joint.operand);
      const auto blocks = [&](ActionId action) {
        budget_.tick();
        return is_joint.contains(action) != std::ranges::binary_search(own, action);
      };
      if (std::ranges::any_of(store_.actions.members(joint.set), blocks)) return false;
      for (const ActionId action : own) {
        const auto [entry, is_new] = is_joint.try_emplace(action);
        const bool is_listed = store_.actions.contains(joint.set, action);
        if (is_new) continue;
        if (entry->second.value_or(is_listed) != is_listed) return false;
        entry->second = is_listed;
      }
    }
    note_extents(row, [&](ActionId action) { return is_joint.at(action).value_or(false); });
    return true;
  }

  bool find_partners(Row& row, SetId blocked) {
    absl::flat_hash_map<ActionId, std::size_t> owners;
    for (const ProcId operand : row.operands) {
      for (const ActionId action : actions_of(operand)) ++owners[action];
    }
    for (const auto& [action, count] : owners) {
      if (count > 1 && owners.contains(store_.actions.known_co(action).value_or(ActionId::idle))) return false;
    }
    // A handshake further up shows `tau` too.
    note_extents(row, [&](ActionId action) {
      return action != ActionId::tau && store_.actions.contains(blocked, plain(row, action));
    });
    return true;
  }

  Part build(const Row& row, std::size_t begin, std::size_t end) {
    Part part;
    if (end - begin == 1) {
      part.term = balance(row.operands[begin], SetId::empty, 0);
      for (const ActionId action : actions_of(row.operands[begin])) {
        if (row.extents.contains(plain(row, action))) part.open.push_back(plain(row, action));
      }
      std::ranges::sort(part.open);
      part.open.erase(std::unique(part.open.begin(), part.open.end()), part.open.end());
      return part;
    }
    const Part left = build(row, begin, begin + (end - begin) / 2);
    const Part right = build(row, begin + (end - begin) / 2, end);
    std::vector<ActionId> all;
    std::ranges::set_union(left.open, right.open, std::back_inserter(all));
    std::vector<ActionId> set;
    for (const ActionId action : all) {
      budget_.tick();
      const auto [first, last] = row.extents.at(action);
      const bool is_inside = begin <= first && last < end;
      if (!is_inside) part.open.push_back(action);
      if (is_inside && row.kind == ProcKind::ccs) set.push_back(action);
    }
    if (row.kind == ProcKind::parallel) {
      std::ranges::set_intersection(left.open, right.open, std::back_inserter(set));
      part.term = processes_.parallel(left.term, store_.actions.set(std::move(set)), right.term);
      return part;
    }
    part.term = processes_.ccs(left.term, right.term);
    // The whole row has its own `restrict`.
    if (!set.empty() && end - begin < row.operands.size())
      part.term = processes_.restrict(store_.actions.set(std::move(set)), part.term);
    return part;
  }

  Store& store_;
  Processes& processes_;
  Budget& budget_;
  std::size_t least_operands_;
  absl::flat_hash_map<std::pair<ProcId, SetId>, ProcId> balanced_;
  absl::flat_hash_map<ProcId, SetId> alphabets_;
};

// The operands of the outermost static operators of `shape`, as `state` has them.
void list_operands(const Processes& processes, ProcId shape, ProcId state, std::deque<ProcId>& operands,
                   Budget& budget) {
  guard_stack();
  budget.tick();
  const Proc node = processes[shape];
  if (!node.is_static()) return operands.push_back(state);
  list_operands(processes, node.left, processes[state].left, operands, budget);
  if (node.is_composition()) list_operands(processes, node.right, processes[state].right, operands, budget);
}

ProcId with_operands(Processes& processes, ProcId shape, std::deque<ProcId>& operands) {
  guard_stack();
  Proc node = processes[shape];
  if (!node.is_static()) {
    const ProcId next = operands.front();
    operands.pop_front();
    return next;
  }
  node.left = with_operands(processes, node.left, operands);
  if (node.is_composition()) node.right = with_operands(processes, node.right, operands);
  return processes.make(node);
}

}  // namespace

ProcId balanced(Store& store, ProcId state, Budget& budget, std::size_t least_operands) {
  try {
    return RowBalancer(store, budget, least_operands).balance(state, SetId::empty, 0);
  } catch (const LimitReached& limit) {
    // An operand has no alphabet that can be listed.
    if (limit.limit() != Limit::size) throw;
    return state;
  }
}

ProcId unbalanced(Processes& processes, ProcId original, ProcId regrouped, ProcId state, Budget& budget) {
  if (original == regrouped) return state;
  std::deque<ProcId> operands;
  list_operands(processes, regrouped, state, operands, budget);
  return with_operands(processes, original, operands);
}

}  // namespace ssar
