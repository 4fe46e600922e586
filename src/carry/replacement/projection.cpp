#include "carry/replacement/projection.h"

#include <algorithm>

#include "base/assertion.h"
#include "base/stack.h"
#include "kernel/refine/replacement.h"

namespace ssar {

Projection::Projection(Stepper& stepper, ProcId before, ProcId after, std::span<const Step> row)
    : stepper_(stepper), processes_(stepper.store().processes) {
  add(before, after, row);
}

std::size_t Projection::add(ProcId before, ProcId after, std::span<const Step> row) {
  guard_stack();
  stepper_.spend();
  Node node{stepper_.rules().normal(before), processes_[before]};
  const auto replaces = [&](const Step& step) { return is_call_of(processes_, before, step.component.value()); };
  if (before != after && std::ranges::any_of(row, replaces)) {
    node.slot = slots_.size();
    slots_.push_back({before, after});
  } else if (before != after) {
    const std::vector<ProcId> olds = processes_.children(before);
    const std::vector<ProcId> news = processes_.children(after);
    if (node.operation.kind == ProcKind::call) {
      const std::size_t body = add(olds.front(), news.front(), row);
      nodes_[body].state = node.state;
      return body;
    }
    for (std::size_t at = 0; at < olds.size(); ++at) node.operands.push_back(add(olds[at], news[at], row));
  }
  nodes_.push_back(std::move(node));
  return nodes_.size() - 1;
}

std::vector<Projection::Part> Projection::take(const TermMove& move) {
  std::vector<Part> parts;
  if (move.action != ActionId::idle) descend(nodes_.size() - 1, move, parts);
  return parts;
}

void Projection::descend(std::size_t at, const TermMove& move, std::vector<Part>& parts) {
  guard_stack();
  Node& node = nodes_[at];
  node.state = move.target;
  if (node.slot) parts.push_back({*node.slot, move});
  if (node.operands.empty()) return;
  const bool has_right = node.operands.size() == 2;
  Proc now = node.operation;
  now.left = nodes_[node.operands.front()].state;
  if (has_right) now.right = nodes_[node.operands.back()].state;
  for (const JointMove& rule : stepper_.rules_for(now, move.action, move.unhidden)) {
    const std::vector<TermMove> rights =
        has_right ? stepper_.operand_moves(now, rule, Side::right, move.unhidden) : std::vector<TermMove>(1);
    for (const TermMove& left : stepper_.operand_moves(now, rule, Side::left, move.unhidden)) {
      for (const TermMove& right : rights) {
        stepper_.spend();
        if (stepper_.rules().normal(processes_.make({now.kind, left.target, right.target, now.detail})) != move.target)
          continue;
        if (rule.left != ActionId::idle) descend(node.operands.front(), left, parts);
        if (rule.right != ActionId::idle) descend(node.operands.back(), right, parts);
        return;
      }
    }
  }
  SSAR_FAIL("a move of a run stems from no moves of its operands");
}

}  // namespace ssar
