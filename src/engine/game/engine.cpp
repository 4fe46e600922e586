#include <algorithm>
#include "engine/registry.h"

#include "base/reachable.h"
#include "engine/certify.h"
#include "engine/game/invariant.h"
#include "engine/game/model_check.h"
#include "engine/sweep/whole_space.h"
#include "kernel/claim_data.h"
#include "kernel/invariant.h"
#include "replay/stepper.h"
#include "space/search.h"

namespace ssar {
namespace {

constexpr std::size_t kStrategyNodesToRead = 2000;

// Whether a formula that holds says that something is possible, so that there is a witness to show.
bool asks_for_a_move(const Formulas& formulas, FormulaId formula) {
  const std::vector<FormulaId> outermost = reachable(formula, [&](FormulaId id) {
    return formulas[id].is_modality() ? std::vector<FormulaId>{} : formulas.children(id);
  });
  const auto has = [&](FormulaKind kind) {
    return std::ranges::any_of(outermost, [&](FormulaId id) { return formulas[id].kind == kind; });
  };
  return has(FormulaKind::diamond) && !has(FormulaKind::box);
}

Decision search_for_deadlock(const Goal& goal) {
  std::optional<Deadlock> deadlock = find_deadlock(goal.store(), goal.process, goal.budget);
  if (!deadlock) return {.verdict = Verdict::holds};
  return {.verdict = Verdict::fails, .trace = std::move(deadlock->trace)};
}

Decision play_game(const Goal& goal) {
  if (const auto invariant = invariant_of(goal.store(), goal.process, goal.formula))
    return search_against_invariant(goal, *invariant);
  const bool is_plain = !find_on_demand(goal.store(), goal.claim) && !find_call_test(goal.store(), goal.claim);
  if (is_plain && sweep::holds_on_whole_space(goal.store(), goal.process, goal.formula, goal.budget))
    return {.verdict = Verdict::holds};
  const std::shared_ptr<StateSpace> space = make_state_space(goal.store(), goal.process, goal.budget);
  const auto solution = model_check(goal.store(), *space, goal.formula, goal.budget);
  Decision decision{.verdict = verdict_of(solution->holds())};
  if_room_allows([&] {
    decision.trace = solution->trace();
    if (decision.trace || (solution->holds() && !asks_for_a_move(goal.store().formulas, goal.formula))) return;
    std::optional<Stem> stem = solution->holds() ? std::nullopt : solution->stem(kStrategyNodesToRead);
    if (stem) decision.trace = std::move(stem->run);
    decision.strategy = stem ? std::move(stem->rest) : solution->strategy(kStrategyNodesToRead);
    decision.space = space;
  });
  return decision;
}

Decision decide_locally(const Goal& goal) {
  Decision decision = goal.claim.kind == ClaimKind::deadlock_free ? search_for_deadlock(goal) : play_game(goal);
  if (goal.options.certify) decision.certificate = certify_locally(goal, decision.verdict);
  return decision;
}

}  // namespace

const Engine kLocalEngine{"local", [](const Goal& goal) { return goal.is_branching_time(); }, decide_locally};

}  // namespace ssar
