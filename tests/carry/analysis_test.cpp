#include "carry/analysis.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <set>

#include "kernel/refine/body.h"
#include "kernel/refine/reduce.h"
#include "naive_refinement.h"
#include "samples.h"
#include "support/naive.h"
#include "support/random.h"

namespace ssar {
namespace {

TEST(Analysis, TheIndexAgreesWithTheDefinitionsAtEveryLevel) {
  std::set<int> cited;
  for_each_seed(3000, [&](unsigned seed) {
    Sample sample(seed, 4, 4);
    const Analysis shared = analyse(sample.store, sample.claim, sample.budget);
    sample.claim.kind = ClaimKind::deadlock_free;
    const Analysis deadlock = analyse(sample.store, sample.claim, sample.budget);
    ProcId process = sample.claim.process;
    FormulaId formula = sample.claim.formula;
    bool uninterrupted = false;
    for (std::size_t k = 0; k < sample.claim.steps.size(); ++k) {
      const Step& step = sample.claim.steps[k];
      const NaiveAnalysis naive = naive_analysis(sample.store, process, formula, step);
      const StepAnalysis& fast = shared.steps[k];
      ASSERT_EQ(std::tie(fast.theorems, fast.carries_holds, fast.carries_fails, deadlock.steps[k].carries_holds),
                std::tie(naive.theorems, naive.carries_holds, naive.carries_fails, naive.is_private))
          << seed << ", step " << k << ": " << sample.describe();
      cited.insert(fast.theorems.begin(), fast.theorems.end());
      uninterrupted |= naive.puts_sequence;
      process = naive_red(sample.store, process, step);
      formula = naive_red(sample.store, formula, step);
    }
    ASSERT_EQ(shared.uninterrupted, uninterrupted);
  });
  EXPECT_THAT(cited, testing::ElementsAre(1, 2, 3));
}

TEST(Analysis, ThePerActionRuleImpliesEachTheorem) {
  for_each_seed(3000, [&](unsigned seed) {
    Sample sample(seed, 3);
    for (const StepAnalysis& step : analyse(sample.store, sample.claim, sample.budget).steps) {
      for (const int theorem : step.theorems) {
        ASSERT_TRUE((theorem == 3 || step.carries_holds) && (theorem == 2 || step.carries_fails));
      }
    }
  });
}

TEST(Analysis, EarlyEndsAreThoseOfTheListOfRuns) {
  int found = 0;
  for_each_seed(3000, [&](unsigned seed) {
    Store store;
    Budget budget;
    RandomTerms random(store, seed);
    const ProcId body = random.body({random.action(), random.action(), random.action()}, 3);
    const auto end = find_early_end(store.processes, body, budget);
    ASSERT_EQ(end.has_value(), has_early_end(store.processes, body));
    if (!end) return;
    ++found;
    ASSERT_TRUE(complete_runs(store.processes, body).contains(end->run));
  });
  EXPECT_GT(found, 300);
}

TEST(Analysis, ABodyWithExponentiallyManyRunsIsDecided) {
  Store store;
  Budget budget;
  Processes& processes = store.processes;
  const ProcId u = processes.action(store.actions.make("u"));
  const ProcId v = processes.action(store.actions.make("v"));
  const ProcId code = processes.choice({u, processes.sequence(v, processes.choice({u, v}))});
  ProcId body = code;
  for (int k = 0; k < 500; ++k) body = processes.sequence(code, body);
  EXPECT_FALSE(find_early_end(processes, body, budget));
  EXPECT_TRUE(find_early_end(processes, processes.choice({body, processes.sequence(body, u)}), budget));
}

TEST(Analysis, NamesUnguardedAndGrowingRecursion) {
  Store store;
  Budget budget;
  Processes& processes = store.processes;
  const ActionId a = store.actions.make("a");
  const DefinitionId spawn = processes.declare("Spawn");
  processes.define(spawn, processes.parallel(processes.call(spawn), SetId::empty, processes.action(a)));
  const ProcId u = processes.action(store.actions.make("u"));
  const Claim claim{.process = processes.call(spawn), .steps = {{a, processes.sequence(u, u)}}};
  std::vector<std::string> messages;
  const Analysis analysis = analyse(store, claim, budget);
  for (const Condition& condition : analysis.steps.front().conditions) {
    if (!condition.met()) messages.push_back(condition.witness->message);
  }
  EXPECT_THAT(messages, testing::ElementsAre(
                            "u both starts the body and occurs later in it, and two copies of a can run side by side",
                            "Spawn reaches itself without a move", "a recursion passes through a parallel operator"));
}

// The verdicts of a sample at its first and its last level, with its analysis.
struct Comparison {
  Verdict abstract;
  Verdict refined;
  Analysis analysis;
};

std::optional<Comparison> compare_levels(Sample& sample) {
  const bool has_formula = sample.claim.kind == ClaimKind::satisfies;
  const auto formula_if = [&](FormulaId formula) { return has_formula ? std::optional(formula) : std::nullopt; };
  const auto abstract = naive_verdict(sample.store, sample.claim.process, formula_if(sample.claim.formula));
  const auto refined = naive_verdict(sample.store, sample.refined_process(), formula_if(sample.refined_formula()));
  if (!abstract || !refined) return std::nullopt;
  return Comparison{*abstract, *refined, analyse(sample.store, sample.claim, sample.budget)};
}

class Carrying : public testing::TestWithParam<ClaimKind> {};

TEST_P(Carrying, ACarriedVerdictIsThatOfTheRefinedPair) {
  int carried = 0;
  for_each_seed(6000, [&](unsigned seed) {
    Sample sample(seed, 3);
    sample.claim.kind = GetParam();
    const auto levels = compare_levels(sample);
    if (!levels || sample.claim.steps.empty() || levels->analysis.carries_from(levels->abstract) > 0) return;
    ++carried;
    ASSERT_EQ(levels->abstract, levels->refined) << sample.describe();
  });
  EXPECT_GT(carried, 1500);
}

// A condition is needed if a verdict changes at a step where it is the only thing that blocks the verdict.
TEST_P(Carrying, WithoutAnyOneConditionAWrongVerdictCarries) {
  std::set<std::string> unproven{"fresh", "outside_sets", "distinct_or_unsynchronised"};
  if (GetParam() == ClaimKind::satisfies) {
    unproven = {"fresh", "uncaptured", "early end", "restart", "undisturbed", "first_actions_unobserved", "visible"};
  }
  for (unsigned seed = 0; seed < 200'000 && !unproven.empty(); ++seed) {
    Sample sample(seed);
    sample.claim.kind = GetParam();
    if (sample.claim.steps.empty()) continue;
    const std::vector<Condition> conditions = analyse(sample.store, sample.claim, sample.budget).steps[0].conditions;
    for (const Verdict verdict : {Verdict::holds, Verdict::fails}) {
      const auto blocks = verdict == Verdict::holds ? &Condition::blocks_holds : &Condition::blocks_fails;
      if (std::ranges::count(conditions, true, blocks) != 1) continue;
      std::string name = std::ranges::find(conditions, true, blocks)->name;
      if (name == "unambiguous") {
        name = has_early_end(sample.store.processes, sample.claim.steps[0].body) ? "early end" : "restart";
      }
      if (!unproven.contains(name)) continue;
      const auto levels = compare_levels(sample);
      if (levels && levels->abstract == verdict && levels->refined != verdict) unproven.erase(name);
    }
  }
  EXPECT_THAT(unproven, testing::IsEmpty());
}

INSTANTIATE_TEST_SUITE_P(Rules, Carrying, testing::Values(ClaimKind::satisfies, ClaimKind::deadlock_free),
                         [](const auto& rule) {
                           return rule.param == ClaimKind::satisfies ? "PerAction" : "Deadlock";
                         });

}  // namespace
}  // namespace ssar
