#include "replay/stepper.h"

#include <algorithm>
#include <new>

#include "base/stack.h"

namespace ssar {
namespace {

constexpr std::uint64_t kStatesForExplaining = 50'000;
constexpr std::size_t kWorkForExplaining = 3'000'000;

}  // namespace

Limits limits_for_explaining(const Limits& of_claim) {
  Limits limits = of_claim;
  limits.max_states = std::min(limits.max_states, kStatesForExplaining);
  limits.threads = 1;
  limits.on_progress = nullptr;
  return limits;
}

void if_room_allows(absl::FunctionRef<void()> work) {
  try {
    work();
  } catch (const LimitReached&) {
    return;
  } catch (const std::bad_alloc&) {
    return;
  }
}

Stepper::Stepper(Store& store, const Limits& of_claim)
    : Stepper(store, limits_for_explaining(of_claim), kWorkForExplaining) {}

Stepper::Stepper(Store& store, const Limits& limits, std::size_t most_work)
    : store_(store), budget_(limits), rules_(store, budget_), most_work_(most_work) {}

void Stepper::spend(std::size_t work) {
  guard_stack();
  budget_.tick();
  work_ += work;
  if (work_ > most_work_) throw LimitReached(Limit::size, "the explanation would take too long");
}

std::size_t Stepper::width(ProcId state) {
  spend();
  const Proc node = store_.processes[state];
  if (node.op().running == 2) return width(node.left) + width(node.right);
  return node.op().running == 1 ? width(node.left) : 1;
}

const std::vector<TermMove>& Stepper::all_moves(ProcId state) {
  if (const auto known = moves_.find(state); known != moves_.end()) return known->second;
  const std::size_t components = width(state);
  spend(components * components);
  std::vector<TermMove> moves = rules_.moves(state);
  spend(moves.size());
  return moves_[state] = std::move(moves);
}

std::vector<JointMove> Stepper::rules_on(Proc node, std::vector<ActionId> left, std::vector<ActionId> right) {
  if (!node.is_composition()) right.clear();
  for (std::vector<ActionId>* actions : {&left, &right}) {
    std::ranges::sort(*actions);
    actions->erase(std::unique(actions->begin(), actions->end()), actions->end());
  }
  return joint_moves(store_, node, left, right);
}

std::vector<JointMove> Stepper::rules_for(Proc node, ActionId action, ActionId unhidden) {
  // Where the move itself tells what the operands did, a long row of them need not be asked.
  const bool tells = !node.op().is(Operator::changes_labels) ||
                     (unhidden != ActionId::tau && (node.kind == ProcKind::hide || node.kind == ProcKind::ccs));
  std::vector<JointMove> rules = tells ? rules_on(node, {action, unhidden}, {action, unhidden})
                                       : rules_on(node, offers(node.left), offers(node.right));
  if (!tells) spend(rules.size() / 8);
  std::erase_if(rules, [&](const JointMove& rule) {
    const bool may_hide_it = rule.passes() || (rule.keeps_origin(node) && rule.left == unhidden);
    return rule.shown != action || (unhidden != action && !may_hide_it);
  });
  return rules;
}

std::vector<TermMove> Stepper::operand_moves(Proc node, const JointMove& rule, Side side, ActionId unhidden) {
  const ProcId operand = side == Side::left ? node.left : node.right;
  const ActionId own = side == Side::left ? rule.left : rule.right;
  if (own == ActionId::idle) return {{own, own, operand}};
  return moves_like(operand, own, rule.passes() ? unhidden : own);
}

std::vector<TermMove> Stepper::moves_like(ProcId state, ActionId action, ActionId unhidden) {
  spend();
  Processes& processes = store_.processes;
  const Proc node = processes[state];
  std::vector<TermMove> result;
  const auto add = [&](ActionId origin, ProcId left, ProcId right) {
    spend();
    // One state of a wide vote has more moves than fit in memory, and they are not counted until they are visited.
    if (result.size() > budget_.limits().max_states) budget_.add_states(result.size());
    const ProcId target = processes.make({node.kind, left, right, node.detail});
    result.push_back({action, origin, node.is_composition() ? target : rules_.normal(target)});
  };
  // In a balanced row, most parts offer little and are as they were before the last move. So asking is cheap.
  const auto synchronises = [&](ProcId term) {
    return processes[term].kind == ProcKind::parallel && processes[term].set() != SetId::empty;
  };
  const bool is_balanced = synchronises(state) && synchronises(node.left) && synchronises(node.right);
  if (is_balanced && std::ranges::count(offers(state), action) == 0) return {};
  if (node.is_static()) {
    for (const JointMove& rule : rules_for(node, action, unhidden)) {
      const std::vector<TermMove> others = operand_moves(node, rule, Side::right, unhidden);
      if (others.empty()) continue;
      for (const TermMove& one : operand_moves(node, rule, Side::left, unhidden)) {
        for (const TermMove& other : others)
          add(rule.origin(node, one.unhidden, other.unhidden), one.target, other.target);
      }
    }
  } else if (node.kind == ProcKind::sequence && processes[node.left].is_static()) {
    for (const TermMove& move : moves_like(node.left, action, unhidden)) add(move.unhidden, move.target, node.right);
  } else {
    const std::vector<TermMove>& moves = all_moves(state);
    spend(moves.size() / 8);
    std::ranges::copy_if(moves, std::back_inserter(result), [&](const TermMove& move) {
      return move.action == action && (unhidden == action || move.unhidden == unhidden);
    });
  }
  return result;
}

std::vector<ActionId> Stepper::offers(ProcId state) {
  spend();
  const Proc node = store_.processes[state];
  if (node.kind == ProcKind::sequence) return offers(node.left);
  std::vector<ActionId> result;
  if (!node.is_static()) {
    for (const TermMove& move : all_moves(state)) result.push_back(move.action);
  } else if (!node.op().is(Operator::changes_labels) && scope_of(store_, node) == SetId::empty) {
    result = offers(node.left);
    std::ranges::copy(offers(node.right), std::back_inserter(result));
    return result;
  } else if (const auto known = offers_.find(state); known != offers_.end()) {
    spend(known->second.size() / 8);
    return known->second;
  } else {
    for (const JointMove& rule : rules_on(node, offers(node.left), offers(node.right))) result.push_back(rule.shown);
    offers_[state] = result;
  }
  spend(result.size());
  return result;
}

}  // namespace ssar
