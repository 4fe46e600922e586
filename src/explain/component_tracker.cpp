#include "explain/component_tracker.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/backwards.h"
#include "kernel/on_demand.h"
#include "kernel/print.h"

namespace ssar {
namespace {

constexpr std::size_t kLongestMemberName = 28;

ProcId without_relabellings(const Processes& processes, ProcId term) {
  while (processes[term].is_relabelling()) term = processes[term].left;
  return term;
}

}  // namespace

ComponentTracker::ComponentTracker(Stepper& stepper, ProcId process)
    : stepper_(stepper), store_(stepper.store()), process_(process), state_(stepper.rules().normal(process)) {
  enrol(process);
  if (store_.processes[state_].is_static()) open(root_, state_, true, through_calls(process));
}

ProcId ComponentTracker::through_calls(ProcId term) const {
  while (store_.processes[term].kind == ProcKind::call && !store_.processes.is_kept(term))
    term = unfold(store_, term, stepper_.budget());
  return term;
}

ProcId ComponentTracker::written_form(ProcId head) {
  if (written_forms_.empty()) {
    for (const ProcId term : ListedTerms{store_.processes}.under(process_)) {
      stepper_.spend();
      if (store_.processes[term].is_static()) written_forms_.emplace(stepper_.rules().normal(term), term);
    }
  }
  const auto found = written_forms_.find(head);
  return found == written_forms_.end() ? head : found->second;
}

std::uint32_t ComponentTracker::enrol(ProcId written) {
  const ProcId core = without_relabellings(store_.processes, written);
  const Proc node = store_.processes[core];
  std::string name = node.kind == ProcKind::call ? store_.processes[node.definition()].name
                                                 : "`" + show_process(store_, core, kLongestMemberName) + "`";
  if (const std::size_t count = ++namesakes_[name]; count > 1) name += fmt::format(" #{}", count);
  members_.push_back({std::move(name), written});
  return static_cast<std::uint32_t>(members_.size() - 1);
}

std::uint32_t ComponentTracker::member_for(const Position& parent, std::size_t side, ProcId operand,
                                           bool is_outermost) {
  const Processes& processes = store_.processes;
  const bool is_call = processes[without_relabellings(processes, operand)].kind == ProcKind::call;
  const bool is_split = processes[without_relabellings(processes, stepper_.rules().normal(operand))].is_composition();
  if (!is_call && (!is_outermost || is_split)) return parent.member;
  // A parallel that starts again has the same members.
  if (is_outermost) return enrol(operand);
  const std::tuple place{parent.member, parent.written, side};
  if (const auto known = places_.find(place); known != places_.end()) return known->second;
  return places_[place] = enrol(operand);
}

void ComponentTracker::open(Position& position, ProcId head, bool is_outermost, ProcId written) {
  stepper_.spend();
  const Proc node = store_.processes[head];
  const bool fits = store_.processes[written].kind == node.kind && stepper_.rules().normal(written) == head;
  position.written = fits ? written : head;
  position.operands.assign(node.is_composition() ? 2 : 1, Position{position.member});
  for (std::size_t side = 0; side < position.operands.size(); ++side) {
    const Proc text = store_.processes[position.written];
    const ProcId operand = side == 0 ? text.left : text.right;
    const ProcId part = side == 0 ? node.left : node.right;
    if (node.is_composition()) position.operands[side].member = member_for(position, side, operand, is_outermost);
    if (store_.processes[part].is_static()) open(position.operands[side], part, is_outermost, through_calls(operand));
  }
}

ProcId ComponentTracker::align(Position& position, ProcId part) {
  const Processes& processes = store_.processes;
  const ProcId head = processes[part].kind == ProcKind::sequence ? processes[part].left : part;
  const Proc node = processes[head];
  const Proc known = processes[position.written];
  if (!node.is_static()) {
    position.operands.clear();
  } else if (position.operands.empty() || known.kind != node.kind || known.detail != node.detail) {
    open(position, head, false, written_form(head));
  }
  return head;
}

std::vector<std::uint32_t> ComponentTracker::follow(const TermMove& move) {
  if (move.action != ActionId::idle) follow(root_, state_, move);
  state_ = move.target;
  std::ranges::sort(movers_);
  movers_.erase(std::unique(movers_.begin(), movers_.end()), movers_.end());
  return std::exchange(movers_, {});
}

void ComponentTracker::follow(Position& position, ProcId part, const TermMove& move) {
  stepper_.spend();
  align(position, part);
  const Proc node = store_.processes[part];
  if (position.operands.empty()) return movers_.push_back(position.member);
  if (!node.is_static()) return follow_sequence(position, node, move);
  // From the right, as that is the small operand of a long row.
  const std::vector<JointMove> rules = stepper_.rules_for(node, move.action, move.unhidden);
  for (const JointMove& rule : backwards(rules)) {
    if (node.is_composition() ? follow_composition(position, node, move, rule, &rule == rules.data())
                              : follow_relabelling(position, node, move, rule)) {
      return;
    }
  }
}

bool ComponentTracker::leads_to(Proc node, const TermMove& of_left, ProcId target) {
  node.left = of_left.target;
  return stepper_.rules().normal(store_.processes.make(node)) == target;
}

// For one that starts with an operator.
void ComponentTracker::follow_sequence(Position& position, Proc node, const TermMove& move) {
  for (const TermMove& inner : stepper_.moves_like(node.left, move.action, move.unhidden)) {
    if (!leads_to(node, inner, move.target)) continue;
    follow(position, node.left, inner);
    if (stepper_.rules().terminated(inner.target)) position.operands.clear();
    return;
  }
}

bool ComponentTracker::follow_relabelling(Position& position, Proc node, const TermMove& move, const JointMove& rule) {
  for (const TermMove& inner : stepper_.operand_moves(node, rule, Side::left, move.unhidden)) {
    if (!leads_to(node, inner, move.target)) continue;
    follow(position.operands.front(), node.left, inner);
    return true;
  }
  return false;
}

// The last rule that is tried has to be the one, which saves the search of the left operand.
bool ComponentTracker::follow_composition(Position& position, Proc node, const TermMove& move, const JointMove& rule,
                                          bool is_last) {
  const Proc target = store_.processes[move.target];
  const auto find = [&](Side side, ProcId wanted) {
    const std::vector<TermMove> moves = stepper_.operand_moves(node, rule, side, move.unhidden);
    const auto found = std::ranges::find(moves, wanted, &TermMove::target);
    return found == moves.end() ? std::nullopt : std::optional(*found);
  };
  if (rule.left == ActionId::idle && target.left != node.left) return false;
  const std::optional<TermMove> right = find(Side::right, target.right);
  if (!right) return false;
  const TermMove assumed{rule.left, rule.passes() ? move.unhidden : rule.left, target.left};
  const std::optional<TermMove> left = is_last ? assumed : find(Side::left, target.left);
  if (!left) return false;
  if (rule.left != ActionId::idle) follow(position.operands.front(), node.left, *left);
  if (rule.right != ActionId::idle) follow(position.operands.back(), node.right, *right);
  return true;
}

}  // namespace ssar
