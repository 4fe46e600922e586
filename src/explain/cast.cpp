#include "explain/cast.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "kernel/alphabet.h"
#include "kernel/print.h"

namespace ssar {
namespace {

constexpr std::size_t kLongestMemberName = 28;

ProcId without_relabellings(const Processes& processes, ProcId term) {
  while (processes[term].is_relabelling()) term = processes[term].left;
  return term;
}

}  // namespace

Cast::Cast(Stepper& stepper, ProcId process)
    : stepper_(stepper), store_(stepper.store()), process_(process), state_(stepper.rules().normal(process)) {
  enrol(process);
  if (is_static_operator(store_.processes[state_])) open(root_, state_, true, through_calls(process));
}

ProcId Cast::through_calls(ProcId term) const {
  while (store_.processes[term].kind == ProcKind::call) term = store_.processes.body(term);
  return term;
}

ProcId Cast::written_form(ProcId head) {
  if (written_forms_.empty()) {
    for (const ProcId term : subterms(store_.processes, process_)) {
      stepper_.spend();
      if (is_static_operator(store_.processes[term])) written_forms_.emplace(stepper_.rules().normal(term), term);
    }
  }
  const auto found = written_forms_.find(head);
  return found == written_forms_.end() ? head : found->second;
}

std::uint32_t Cast::enrol(ProcId written) {
  const ProcId core = without_relabellings(store_.processes, written);
  const Proc node = store_.processes[core];
  std::string name = node.kind == ProcKind::call ? store_.processes[node.definition()].name
                                                 : "`" + show_process(store_, core, kLongestMemberName) + "`";
  if (const std::size_t count = ++namesakes_[name]; count > 1) name += fmt::format(" #{}", count);
  members_.push_back({std::move(name), written});
  return static_cast<std::uint32_t>(members_.size() - 1);
}

std::uint32_t Cast::member_for(const Role& parent, std::size_t side, ProcId operand, bool is_outermost) {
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

void Cast::open(Role& role, ProcId head, bool is_outermost, ProcId written) {
  stepper_.spend();
  const Proc node = store_.processes[head];
  const bool fits = store_.processes[written].kind == node.kind && stepper_.rules().normal(written) == head;
  role.written = fits ? written : head;
  role.operands.assign(node.is_composition() ? 2 : 1, Role{role.member});
  for (std::size_t side = 0; side < role.operands.size(); ++side) {
    const Proc text = store_.processes[role.written];
    const ProcId operand = side == 0 ? text.left : text.right;
    const ProcId part = side == 0 ? node.left : node.right;
    if (node.is_composition()) role.operands[side].member = member_for(role, side, operand, is_outermost);
    if (is_static_operator(store_.processes[part]))
      open(role.operands[side], part, is_outermost, through_calls(operand));
  }
}

ProcId Cast::align(Role& role, ProcId part) {
  const Processes& processes = store_.processes;
  const ProcId head = processes[part].kind == ProcKind::sequence ? processes[part].left : part;
  const Proc node = processes[head];
  const Proc known = processes[role.written];
  if (!is_static_operator(node)) {
    role.operands.clear();
  } else if (role.operands.empty() || known.kind != node.kind || known.detail != node.detail) {
    open(role, head, false, written_form(head));
  }
  return head;
}

std::vector<std::uint32_t> Cast::follow(const TermMove& move) {
  if (move.action != ActionId::idle) follow(root_, state_, move);
  state_ = move.target;
  std::ranges::sort(movers_);
  movers_.erase(std::unique(movers_.begin(), movers_.end()), movers_.end());
  return std::exchange(movers_, {});
}

void Cast::follow(Role& role, ProcId part, const TermMove& move) {
  stepper_.spend();
  align(role, part);
  const Proc node = store_.processes[part];
  if (role.operands.empty()) return movers_.push_back(role.member);
  node.is_composition() ? follow_composition(role, node, move) : follow_operand(role, node, move);
}

// For a relabelling, or a sequence that starts with an operator: finds the operand's move behind the given one.
void Cast::follow_operand(Role& role, Proc node, const TermMove& move) {
  const bool is_sequence = node.kind == ProcKind::sequence;
  std::vector<TermMove> candidates;
  if (node.kind == ProcKind::rename) {
    candidates = stepper_.all_moves(node.left);
  } else {
    candidates = stepper_.moves_like(node.left, move.action, move.unhidden);
    if (node.kind == ProcKind::hide && move.unhidden != move.action) {
      std::ranges::copy(stepper_.moves_like(node.left, move.unhidden, move.unhidden), std::back_inserter(candidates));
    }
  }
  for (const TermMove& inner : candidates) {
    const ProcId result = store_.processes.make({node.kind, inner.target, node.right, node.detail});
    if (stepper_.rules().normal(result) != move.target) continue;
    if (!is_sequence && relabel(store_, node, inner.action) != move.action) continue;
    follow(is_sequence ? role : role.operands.front(), node.left, inner);
    if (is_sequence && stepper_.rules().terminated(inner.target)) role.operands.clear();
    return;
  }
}

bool Cast::follow_if_possible(Role& role, ProcId part, const TermMove& move) {
  const std::vector<TermMove> moves = stepper_.moves_like(part, move.action, move.unhidden);
  const auto found = std::ranges::find(moves, move.target, &TermMove::target);
  if (found != moves.end()) follow(role, part, *found);
  return found != moves.end();
}

void Cast::follow_composition(Role& role, Proc node, const TermMove& move) {
  const Proc target = store_.processes[move.target];
  Role& left = role.operands.front();
  Role& right = role.operands.back();
  const TermMove on_left{move.action, move.unhidden, target.left};
  const TermMove on_right{move.action, move.unhidden, target.right};
  if (node.kind == ProcKind::product) {
    const auto [one, other] = store_.actions[move.action].pair.value();
    if (one != ActionId::idle) follow_if_possible(left, node.left, {one, one, target.left});
    if (other != ActionId::idle) follow_if_possible(right, node.right, {other, other, target.right});
    return;
  }
  if (node.kind == ProcKind::parallel) {
    // Only a move that changes neither side needs a search, and the right operand is the small one of a long row.
    const bool by_both = store_.actions.contains(node.set(), move.action);
    const bool by_right = !by_both && target.left == node.left && follow_if_possible(right, node.right, on_right);
    if (!by_right) follow(left, node.left, on_left);
    if (by_both) follow(right, node.right, on_right);
    return;
  }
  if (target.left == node.left && follow_if_possible(right, node.right, on_right)) return;
  if (target.right == node.right && follow_if_possible(left, node.left, on_left)) return;
  const std::vector<TermMove> offered = stepper_.all_moves(node.left);
  for (const TermMove& one : offered) {
    const auto partner = store_.actions.known_co(one.action);
    if (!partner || one.target != target.left) continue;
    if (follow_if_possible(right, node.right, {*partner, *partner, target.right})) return follow(left, node.left, one);
  }
}

}  // namespace ssar
