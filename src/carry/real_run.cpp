#include "carry/real_run.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <set>

#include "carry/shortest_run.h"
#include "replay/play.h"
#include "replay/replay.h"

namespace ssar {
namespace {

// Evidence that ends in what a state cannot do needs the last body finished. A safety violation ends with its move.
bool may_end_in_a_state(const Goal& goal, Verdict verdict) {
  if (goal.claim.kind == ClaimKind::deadlock_free) return true;
  const Formulas& formulas = goal.store().formulas;
  return std::ranges::any_of(subformulas(formulas, goal.formula), [&](FormulaId id) {
    return formulas[id].kind == losers_modality(verdict) || id == FormulaId::terminated ||
           id == FormulaId::not_terminated;
  });
}

// A change stays only if the changed run, replayed on the real process, still shows the verdict.
class RunTrimmer {
 public:
  RunTrimmer(const Goal& goal, const Shortening& shortening, const Trace& found, Verdict verdict)
      : goal_(goal), shortening_(shortening), stepper_(goal.store(), goal.options.limits), plan_{found} {
    purpose_ = goal.claim.kind == ClaimKind::deadlock_free ? Purpose{Purpose::Kind::deadlock}
                                                           : Purpose{Purpose::Kind::formula, goal.formula, verdict};
    if (!found.prefix.empty() && !may_end_in_a_state(goal, verdict)) plan_.unfinished = {found.prefix.size() - 1};
    for (const Stretch& stretch : shortening.stretches()) {
      for (const ActionId action : stretch.first) started_by_.emplace(action, stretch.term);
    }
  }

  Trace trim() {
    if_room_allows([&] {
      if (purpose_.kind == Purpose::Kind::formula) leave_bodies_unfinished();
      take_quickest_branches();
    });
    return run_of(plan_);
  }

 private:
  struct Plan {
    Trace moves;  // of the shortened process
    std::set<std::size_t> unfinished;
  };

  Trace run_of(const Plan& plan) const {
    return complete_trace(goal_.store(), plan.moves, shortening_, plan.unfinished);
  }

  void attempt(Plan plan) {
    const Trace run = run_of(plan);
    stepper_.spend(started_by_.size() + run.prefix.size());
    if (!run.truncated && replay_trace(stepper_, goal_.process, run, purpose_)) plan_ = std::move(plan);
  }

  void leave_bodies_unfinished() {
    for (std::size_t at = plan_.moves.prefix.size(); at-- > 0;) {
      if (!started_by_.contains(plan_.moves.prefix[at].unhidden) || plan_.unfinished.contains(at)) continue;
      Plan plan = plan_;
      plan.unfinished.insert(at);
      attempt(std::move(plan));
    }
  }

  void take_quickest_branches() {
    ShortestRuns runs(goal_.store().processes);
    for (std::size_t at = 0; at < plan_.moves.prefix.size(); ++at) {
      const Move move = plan_.moves.prefix[at];
      const auto stretch = started_by_.find(move.unhidden);
      if (stretch == started_by_.end() || plan_.unfinished.contains(at)) continue;
      const ActionId quickest = runs.run(stretch->second, 1).front();
      if (quickest == move.unhidden) continue;
      Plan plan = plan_;
      plan.moves.prefix[at] = {move.action == ActionId::tau ? ActionId::tau : quickest, quickest};
      attempt(std::move(plan));
    }
  }

  const Goal& goal_;
  const Shortening& shortening_;
  Stepper stepper_;
  Purpose purpose_;
  Plan plan_;
  absl::flat_hash_map<ActionId, ProcId> started_by_;
};

}  // namespace

Trace real_run(const Goal& goal, const Shortening& shortening, const Trace& found, Verdict verdict) {
  if (!found.loop.empty() || found.truncated) return complete_trace(goal.store(), found, shortening);
  return RunTrimmer(goal, shortening, found, verdict).trim();
}

}  // namespace ssar
