#include <fmt/core.h>

#include <algorithm>

#include "carry/registry.h"
#include "carry/replacement/differences.h"
#include "carry/replacement/evidence.h"
#include "carry/replacement/lift.h"
#include "carry/replacement/postpone.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"

// The rule of docs/replacement.md: a verdict carries through [Old := New] by the likeness of the two components.

namespace ssar {
namespace {

void judge_components(Store& store, const Claim& claim, Analysis& analysis, Budget& budget) {
  for (JudgedReplacement& judged : judge_replacements(store, claim, 0, budget))
    analysis.steps[judged.position] = std::move(judged.analysis);
}

bool all_carry(const std::vector<JudgedReplacement>& judged, Verdict verdict) {
  return std::ranges::all_of(judged, [&](const JudgedReplacement& one) { return one.analysis.carries(verdict); });
}

// Decides a level on systems that have the old components in most places.
class PartialCheck {
 public:
  PartialCheck(const Goal& goal, Onward onward) : goal_(goal), onward_(onward), store_(goal.store()) {}

  Decision decide() {
    const std::vector<std::size_t> all = all_but(store_, goal_.claim, goal_.level, {});
    count_ = all.size();
    const std::optional<Claim> reordered = postpone(store_, goal_.claim, goal_.level, all, goal_.budget);
    if (!reordered) return onward_(goal_);
    const std::size_t first = goal_.level - all.size();
    std::vector<JudgedReplacement> blocking = judge_replacements(store_, *reordered, first, goal_.budget);
    std::erase_if(blocking, [](const JudgedReplacement& one) { return one.holds.by && one.fails.by; });
    std::vector<std::size_t> kept;
    kept.reserve(blocking.size());
    for (const JudgedReplacement& one : blocking) kept.push_back(all[one.position - first]);

    std::optional<Decision> decision;
    // Where one verdict carries through all, a few new components may be enough to show it. With none and no
    // substitution, this would be level 0, which has been checked.
    const bool is_worth_guessing = all_carry(blocking, Verdict::holds) || all_carry(blocking, Verdict::fails);
    for (std::size_t size = first == 0 ? 1 : 0; is_worth_guessing && !decision && size < kept.size();
         size = std::max<std::size_t>(1, 2 * size)) {
      decision = attempt(std::span(kept).first(size));
    }
    if (!decision) decision = attempt(kept);
    if (!decision) decision = onward_(goal_);
    describe_differences(store_, *reordered, blocking, decision->notes, decision->findings, goal_.budget);
    return std::move(*decision);
  }

 private:
  // Nothing unless the verdict with only these replacements carries through the others.
  std::optional<Decision> attempt(std::span<const std::size_t> kept) {
    Budget& budget = goal_.budget;
    const std::vector<std::size_t> late = all_but(store_, goal_.claim, goal_.level, kept);
    if (late.empty() || late == tried_) return std::nullopt;
    tried_ = late;
    const std::optional<Claim> claim = postpone(store_, goal_.claim, goal_.level, late, budget);
    if (!claim) return std::nullopt;
    const std::size_t level = goal_.level - late.size();
    const std::vector<JudgedReplacement> judged = judge_replacements(store_, *claim, level, budget);
    if (!all_carry(judged, Verdict::holds) && !all_carry(judged, Verdict::fails)) return std::nullopt;

    Claim asked = *claim;
    asked.other = other_at(store_, *claim, level, budget);
    const ProcId process = refine_process(store_, claim->process, std::span(claim->steps).first(level), budget);
    Decision decision = onward_({goal_.specification, asked, goal_.options, budget, level, process, goal_.formula});
    if (decision.verdict == Verdict::unknown || !all_carry(judged, decision.verdict)) return std::nullopt;

    for (AppliedRule& rule : decision.rules) rule.carries_every_step = rule.carries_every_step && late.size() == count_;
    decision.rules.push_back(
        {"replacement rule", fmt::format("with {} of {} replacements left out", late.size(), count_)});
    if (decision.trace)
      decision.trace = lift_run(store_, *claim, level, *decision.trace, decision.verdict, decision.notes, budget);
    if (decision.certificate) {
      const Goal reordered{goal_.specification, *claim, goal_.options, budget, level, process, goal_.formula};
      decision.certificate =
          with_order(late, with_likenesses(reordered, decision.verdict, std::move(*decision.certificate)));
    }
    return decision;
  }

  const Goal& goal_;
  Onward onward_;
  Store& store_;
  std::size_t count_ = 0;  // of the replacements up to the goal
  std::vector<std::size_t> tried_;
};

Decision decide_with_old_components(const Goal& goal, Onward onward) {
  if (!has_replacement(std::span(goal.claim.steps).first(goal.level))) return onward(goal);
  return PartialCheck(goal, onward).decide();
}

void review_components(Specification& specification, ClaimResult& result, Budget& budget) {
  Store& store = specification.store;
  std::vector<JudgedReplacement> judged = judge_replacements(store, *result.claim, 0, budget);
  std::erase_if(judged, [&](const JudgedReplacement& one) { return one.analysis.carries(result.claim->expected); });
  describe_differences(store, *result.claim, judged, result.notes, result.findings, budget);
}

}  // namespace

const CarryRule kReplacementRule{judge_components, decide_with_old_components, review_components};

}  // namespace ssar
