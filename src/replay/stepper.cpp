#include "replay/stepper.h"

#include <absl/container/flat_hash_set.h>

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
    : store_(store), budget_(limits_for_explaining(of_claim)), rules_(store, budget_) {}

void Stepper::spend(std::size_t work) {
  guard_stack();
  budget_.tick();
  work_ += work;
  if (work_ > kWorkForExplaining) throw LimitReached(Limit::size, "the explanation would take too long");
}

std::size_t Stepper::width(ProcId state) {
  spend();
  const Proc node = store_.processes[state];
  if (node.is_composition()) return width(node.left) + width(node.right);
  return node.kind >= ProcKind::sequence ? width(node.left) : 1;
}

const std::vector<TermMove>& Stepper::all_moves(ProcId state) {
  if (const auto known = moves_.find(state); known != moves_.end()) return known->second;
  const std::size_t components = width(state);
  spend(components * components);
  std::vector<TermMove> moves = rules_.moves(state);
  spend(moves.size());
  return moves_[state] = std::move(moves);
}

std::vector<TermMove> Stepper::parallel_moves(Proc node, ActionId action, ActionId unhidden) {
  const std::vector<TermMove> left = moves_like(node.left, action, unhidden);
  const std::vector<TermMove> right = moves_like(node.right, action, unhidden);
  std::vector<TermMove> result;
  const auto add = [&](ActionId hidden, ProcId new_left, ProcId new_right) {
    spend();
    result.push_back({action, hidden, store_.processes.make({node.kind, new_left, new_right, node.detail})});
  };
  if (store_.actions.contains(node.set(), action)) {
    for (const TermMove& one : left) {
      for (const TermMove& other : right) add(action, one.target, other.target);
    }
    return result;
  }
  for (const TermMove& one : left) add(one.unhidden, one.target, node.right);
  for (const TermMove& other : right) add(other.unhidden, node.left, other.target);
  return result;
}

std::vector<TermMove> Stepper::moves_like(ProcId state, ActionId action, ActionId unhidden) {
  spend();
  Processes& processes = store_.processes;
  const Proc node = processes[state];
  if (node.kind == ProcKind::parallel) return parallel_moves(node, action, unhidden);
  std::vector<TermMove> result;
  const bool is_around = node.kind == ProcKind::sequence && is_static_operator(processes[node.left]);
  if (!is_around && (node.kind != ProcKind::hide || unhidden == ActionId::tau)) {
    const std::vector<TermMove>& moves = all_moves(state);
    spend(moves.size() / 8);
    std::ranges::copy_if(moves, std::back_inserter(result), [&](const TermMove& move) {
      return move.action == action && (unhidden == action || move.unhidden == unhidden);
    });
    return result;
  }
  const bool hides_it = node.kind == ProcKind::hide && store_.actions.contains(node.set(), unhidden);
  if (hides_it && action != ActionId::tau) return result;
  result = moves_like(node.left, action, unhidden);
  if (hides_it) {
    for (const TermMove& move : moves_like(node.left, unhidden, unhidden)) {
      result.push_back({action, unhidden, move.target});
    }
  }
  for (TermMove& move : result) {
    move.target = rules_.normal(processes.make({node.kind, move.target, node.right, node.detail}));
  }
  return result;
}

std::vector<ActionId> Stepper::offers(ProcId state) {
  spend();
  const Proc node = store_.processes[state];
  if (node.kind == ProcKind::sequence) return offers(node.left);
  std::vector<ActionId> result;
  if (node.kind != ProcKind::parallel) {
    for (const TermMove& move : all_moves(state)) result.push_back(move.action);
    spend(result.size());
    return result;
  }
  result = offers(node.left);
  std::vector<ActionId> right = offers(node.right);
  if (node.set() != SetId::empty) {
    spend(result.size() + right.size());
    const absl::flat_hash_set<ActionId> partners(right.begin(), right.end());
    const auto is_shared = [&](ActionId action) { return store_.actions.contains(node.set(), action); };
    std::erase_if(result, [&](ActionId action) { return is_shared(action) && !partners.contains(action); });
    std::erase_if(right, is_shared);
  }
  result.insert(result.end(), right.begin(), right.end());
  return result;
}

}  // namespace ssar
