#include "carry/stretches.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <span>

#include "base/stack.h"

namespace ssar {
namespace {

constexpr std::size_t kMostLeaves = 100'000;

class StretchCutter {
 public:
  StretchCutter(Processes& processes, const StretchRules& rules, LeafCounts counts, Budget& budget)
      : processes_(processes), rules_(rules), counts_(std::move(counts)), budget_(budget) {}

  // An action that turns out to stand outside its stretch too is set aside, and the body is divided again.
  CutBody cut(ProcId body) {
    for (;;) {
      const std::size_t set_aside = scattered_.size();
      roles_.clear();
      stretches_.clear();
      const ProcId term = rewrite(body);
      if (scattered_.size() == set_aside) return {stretches_.empty() ? body : term, stretches_};
    }
  }

 private:
  struct Roles {
    bool can_open = true;      // a stretch may begin with the term
    bool can_continue = true;  // or have it further on
  };

  Roles roles(ProcId id) {
    if (const auto known = roles_.find(id); known != roles_.end()) return known->second;
    guard_stack();
    budget_.tick();
    const Proc node = processes_[id];
    Roles result;
    if (node.kind == ProcKind::action) {
      const ActionId action = node.action();
      result.can_open =
          rules_.is_own(action) && !scattered_.contains(action) && (!rules_.must_be_distinct || counts_[action] == 1);
      result.can_continue = result.can_open && rules_.is_quiet(action);
    } else if (node.kind == ProcKind::sequence) {
      const Roles left = roles(node.left);
      const bool right = roles(node.right).can_continue;
      result = {left.can_open && right, left.can_continue && right};
    } else {
      for (const ProcId branch : processes_.branches(id)) {
        const Roles one = roles(branch);
        result = {result.can_open && one.can_open, result.can_continue && one.can_continue};
      }
    }
    return roles_[id] = result;
  }

  ProcId rewrite(ProcId term) {
    guard_stack();
    const std::vector<ProcId> operands = operands_in_sequence(processes_, term);
    std::vector<ProcId> kept;
    for (std::size_t begin = 0, end = 1; begin < operands.size(); begin = end++) {
      budget_.tick();
      if (!roles(operands[begin]).can_open) {
        kept.push_back(rewrite_branches(operands[begin]));
        continue;
      }
      while (end < operands.size() && roles(operands[end]).can_continue) ++end;
      kept.push_back(try_to_cut(join_in_sequence(processes_, std::span(operands).subspan(begin, end - begin))));
    }
    return join_in_sequence(processes_, kept);
  }

  ProcId rewrite_branches(ProcId operand) {
    if (processes_[operand].kind == ProcKind::action) return operand;
    std::vector<ProcId> branches = processes_.children(operand);
    for (ProcId& branch : branches) branch = rewrite(branch);
    return processes_.choice(std::move(branches));
  }

  ProcId try_to_cut(ProcId stretch) {
    const BodyShape shape = shape_of(processes_, stretch, budget_);
    if (!shape.has_sequence()) return stretch;
    const LeafCounts inside = count_leaves(processes_, stretch, kMostLeaves, budget_).value();
    bool is_exclusive = true;
    for (const ActionId action : shape.actions) {
      if (inside.at(action) == counts_[action]) continue;
      is_exclusive = false;
      scattered_.insert(action);
    }
    if (!is_exclusive || !rules_.is_ignored(shape)) return stretch;
    CutBody whole = cut_whole(processes_, stretch, shape);
    stretches_.push_back(std::move(whole.stretches.front()));
    return whole.term;
  }

  Processes& processes_;
  const StretchRules& rules_;
  LeafCounts counts_;
  Budget& budget_;
  absl::flat_hash_set<ActionId> scattered_;
  absl::flat_hash_map<ProcId, Roles> roles_;
  std::vector<Stretch> stretches_;
};

}  // namespace

CutBody cut_whole(Processes& processes, ProcId body, const BodyShape& shape) {
  std::vector<ProcId> starts;
  starts.reserve(shape.first.size());
  for (const ActionId action : shape.first) starts.push_back(processes.action(action));
  return {processes.choice(std::move(starts)), {{body, shape.actions, shape.first}}};
}

CutBody cut_stretches(Processes& processes, ProcId body, const StretchRules& rules, Budget& budget) {
  std::optional<LeafCounts> counts = count_leaves(processes, body, kMostLeaves, budget);
  if (!counts) return {body, {}};
  return StretchCutter(processes, rules, std::move(*counts), budget).cut(body);
}

}  // namespace ssar
