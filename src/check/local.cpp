#include "engine/certify.h"
#include "engine/engine.h"
#include "engine/game/model_check.h"
#include "explain/stepper.h"
#include "explain/strategy_tree.h"
#include "space/search.h"

namespace ssar {
namespace {

constexpr std::size_t kStrategyNodesToRead = 2000;

Decision search_for_deadlock(const Goal& goal) {
  std::optional<Deadlock> deadlock = find_deadlock(goal.store(), goal.process, goal.budget);
  if (!deadlock) return {.verdict = Verdict::holds};
  return {.verdict = Verdict::fails, .trace = std::move(deadlock->trace)};
}

Decision play_game(const Goal& goal) {
  const auto space = make_state_space(goal.store(), goal.process, goal.budget);
  const auto solution = model_check(goal.store(), *space, goal.formula, goal.budget);
  Decision decision{.verdict = verdict_of(solution->holds())};
  if_room_allows([&] {
    decision.trace = solution->trace();
    if (decision.trace || (solution->holds() && !asks_for_a_move(goal.store().formulas, goal.formula))) return;
    decision.notes = describe_strategy(goal, *space, solution->strategy(kStrategyNodesToRead));
  });
  return decision;
}

}  // namespace

Decision decide_locally(const Goal& goal) {
  Decision decision = goal.claim.kind == ClaimKind::deadlock_free ? search_for_deadlock(goal) : play_game(goal);
  if (goal.options.certify) decision.certificate = certify_locally(goal, decision.verdict);
  return decision;
}

}  // namespace ssar
