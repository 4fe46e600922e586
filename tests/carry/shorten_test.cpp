#include "carry/shorten.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <functional>
#include <set>

#include "carry/ignoring.h"
#include "kernel/alphabet.h"
#include "kernel/print.h"
#include "kernel/refine/substitution.h"
#include "loop_formulas.h"
#include "samples.h"
#include "support/naive.h"
#include "support/random.h"

namespace ssar {
namespace {

Shortening shorten_sample(Sample& sample, std::optional<FormulaId> formula) {
  return shorten(sample.store, {sample.claim.process, sample.claim.steps, formula}, sample.budget);
}

// Compares the verdicts for formulas of one family, and counts the cuts of whole bodies and of inner stretches.
struct CutCounts {
  int whole = 0;
  int inner = 0;
};

CutCounts compare_verdicts(unsigned seeds, const std::function<std::optional<FormulaId>(Sample&)>& make_formula,
                           bool hide_first_step = false) {
  CutCounts counts;
  for_each_seed(seeds, [&](unsigned seed) {
    Sample sample(seed, 3, 8);
    if (hide_first_step && !sample.claim.steps.empty()) {
      const SetId hidden = sample.store.actions.set({sample.claim.steps.front().action});
      sample.claim.process = sample.store.processes.hide(hidden, sample.claim.process);
    }
    const auto graph = plain_graph(sample.store, sample.refined_process(), 150);
    for (int round = 0; graph && round < 4; ++round) {
      const std::optional<FormulaId> formula = make_formula(sample);
      const Shortening shortening = shorten_sample(sample, formula);
      if (!shortening.cuts_something()) continue;
      for (const BodyOutcome& body : shortening.bodies) {
        if (!body.cut.stretches.empty()) ++(body.obstacles.empty() ? counts.whole : counts.inner);
      }
      sample.claim.formula = formula.value_or(FormulaId::truth);
      const bool holds = formula ? naive_holds(sample.store, *graph, *formula) : naive_deadlock_free(*graph);
      EXPECT_EQ(naive_verdict(sample.store, shortening.process, formula), verdict_of(holds)) << sample.describe();
    }
  });
  return counts;
}

TEST(Shorten, KeepsTheVerdictOfAnyFormula) {
  const CutCounts counts = compare_verdicts(5000, [](Sample& sample) { return LoopFormulas(sample).any(2); });
  EXPECT_GT(counts.whole, 1000);
  EXPECT_GT(counts.inner, 200);
}

TEST(Shorten, KeepsDeadlocks) {
  const CutCounts counts = compare_verdicts(2000, [](Sample&) { return std::nullopt; });
  EXPECT_GT(counts.whole, 1000);
  EXPECT_GT(counts.inner, 50);
}

TEST(Shorten, KeepsRecurrence) {
  const CutCounts counts = compare_verdicts(1500, [](Sample& sample) {
    LoopFormulas formulas(sample);
    return formulas.recurrence(sample.random.one_in(2), formulas.few());
  });
  EXPECT_GT(counts.whole, 500);
}

TEST(Shorten, KeepsWeakModalitiesAroundAHiddenBody) {
  const CutCounts counts = compare_verdicts(
      1500,
      [](Sample& sample) {
        LoopFormulas formulas(sample);
        const bool box = sample.random.one_in(2);
        const FormulaId inner = formulas.weak(box, formulas.few(), box ? FormulaId::falsity : FormulaId::truth);
        return formulas.weak(sample.random.one_in(2), formulas.few(), inner);
      },
      true);
  EXPECT_GT(counts.whole, 300);
}

TEST(Shorten, TheIndexFindsWhatThePlainTestFinds) {
  std::size_t ignored = 0;
  std::size_t observed = 0;
  for_each_seed(4000, [&](unsigned seed) {
    Sample sample(seed, 3, 8);
    Actions& actions = sample.store.actions;
    const SetId shown = alphabet(sample.store, sample.refined_process());
    const auto members = actions.members(shown);
    if (members.empty()) return;
    LoopFormulas formulas(sample);
    const FormulaId formula = sample.store.formulas.conjunction({formulas.any(3), formulas.any(1)});
    const SensitivityIndex indexed = index_sensitivities(sample.store, formula, shown, sample.budget);
    for (int round = 0; round < 8; ++round) {
      const auto pick = [&] { return members[sample.random.below(members.size())]; };
      const SetId first =
          round == 0
              ? shown
              : actions.set({round == 1 ? actions.make("never_shown") : pick(), round < 4 ? ActionId::tau : pick()});
      const std::vector<ActionId> later{pick(), pick()};
      const std::vector<StutterSensitivity> plain =
          find_sensitivities(sample.store, formula, {first}, later, sample.budget);
      ASSERT_TRUE(
          std::ranges::equal(indexed(first, later), plain, {}, &StutterSensitivity::kind, &StutterSensitivity::kind));
      ++(plain.empty() ? ignored : observed);
    }
  });
  EXPECT_GT(ignored, 2000U);
  EXPECT_GT(observed, 2000U);
}

// The verdict differs once this body is cut against the rule.
bool forced_cut_is_wrong(Sample& sample, const BodyOutcome& body, FormulaId formula) {
  Substitution bodies(sample.store, sample.claim.steps, sample.budget);
  const BodyShape shape = shape_of(sample.store.processes, body.body, sample.budget);
  bodies.assign(body.action, cut_whole(sample.store.processes, body.body, shape).term);
  const auto direct = naive_verdict(sample.store, sample.refined_process(), formula);
  const ProcId cut = substitute(sample.store, sample.claim.process, bodies, sample.budget);
  const auto forced = naive_verdict(sample.store, cut, formula);
  return direct && forced && direct != forced;
}

TEST(Shorten, WithoutAnyOneConditionAVerdictChanges) {
  std::set<std::string> unproven{"fresh",         "outside_sets",  "distinct_or_unsynchronised",
                                 "moves_ignored", "formula_waits", "termination_ignored"};
  for (unsigned seed = 0; seed < 100'000 && !unproven.empty(); ++seed) {
    Sample sample(seed, 2);
    const FormulaId formula = LoopFormulas(sample).any(2);
    for (const BodyOutcome& body : shorten_sample(sample, formula).bodies) {
      if (body.obstacles.size() != 1 || !unproven.contains(body.obstacles.front().name)) continue;
      if (forced_cut_is_wrong(sample, body, formula)) unproven.erase(body.obstacles.front().name);
    }
  }
  EXPECT_THAT(unproven, testing::IsEmpty());
}

TEST(Shorten, WithoutTauAmongTheMovesOfAHiddenBodyAVerdictChanges) {
  bool changed = false;
  for (unsigned seed = 0; seed < 100'000 && !changed; ++seed) {
    Sample sample(seed);
    const FormulaId formula = LoopFormulas(sample).any(2);
    const SetId shown = alphabet(sample.store, sample.refined_process());
    for (const BodyOutcome& body : shorten_sample(sample, formula).bodies) {
      if (body.obstacles.empty() || body.obstacles.front().witness->action != ActionId::tau) continue;
      std::vector<ActionId> later = shape_of(sample.store.processes, body.body, sample.budget).later;
      std::erase_if(later, [&](ActionId action) { return !sample.store.actions.contains(shown, action); });
      changed |= find_sensitivities(sample.store, formula, {shown}, later, sample.budget).empty() &&
                 forced_cut_is_wrong(sample, body, formula);
    }
  }
  EXPECT_TRUE(changed);
}

TEST(Shorten, WithoutTheFirstActionsAVerdictChanges) {
  bool changed = false;
  for (unsigned seed = 0; seed < 100'000 && !changed; ++seed) {
    Sample sample(seed);
    const FormulaId formula = LoopFormulas(sample).any(2);
    for (const BodyOutcome& body : shorten_sample(sample, formula).bodies) {
      if (body.obstacles.empty() || body.obstacles.front().name != std::string("formula_waits")) continue;
      const std::vector<ActionId> later = shape_of(sample.store.processes, body.body, sample.budget).later;
      changed |= find_sensitivities(sample.store, formula, {}, later, sample.budget).empty() &&
                 forced_cut_is_wrong(sample, body, formula);
    }
  }
  EXPECT_TRUE(changed);
}

TEST(Shorten, ACompletedRunIsARunOfTheRefinedProcess) {
  int longer = 0;
  for_each_seed(2000, [&](unsigned seed) {
    Sample sample(seed, 3, 8);
    const Shortening shortening = shorten_sample(sample, LoopFormulas(sample).any(1));
    const auto graph = plain_graph(sample.store, sample.refined_process());
    if (!graph || !shortening.cuts_something()) return;
    const auto space = make_term_space(sample.store, shortening.process, sample.budget);
    Trace walk;
    for (StateId state = StateSpace::kInitial; walk.prefix.size() < 8; state = walk.prefix.back().target) {
      std::vector<Move> moves;
      space->moves(state, moves);
      if (moves.empty()) break;
      walk.prefix.push_back(moves[sample.random.below(moves.size())]);
    }
    std::set<std::size_t> unfinished;
    if (sample.random.one_in(2)) unfinished.insert(walk.prefix.size() - 1);
    const Trace completed = complete_trace(sample.store, walk, shortening, unfinished);
    longer += completed.prefix.size() > walk.prefix.size() ? 1 : 0;
    ASSERT_TRUE(can_perform(*graph, completed)) << sample.describe();
  });
  EXPECT_GT(longer, 200);
}

}  // namespace
}  // namespace ssar
