// The checker's own rules, against the solvers' and against brute force.
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "carry/analysis.h"
#include "certified.h"
#include "kernel/refine/reduce.h"
#include "support/random_terms.h"
#include "verify/cycles.h"
#include "verify/fingerprint.h"
#include "verify/steps/carry.h"
#include "verify/steps/levels.h"
#include "verify/steps/shortening.h"

namespace ssar {
namespace {

// Evidence names terms by position, so equivalence would not be enough.
TEST(CheckerLevels, HaveTheShapeOfTheSolvers) {
  for_each_seed(500, [&](unsigned seed) {
    const auto text = random_claim(seed, ClaimForm::shared_steps);
    if (!text) return;
    Specification specification = loaded(*text);
    Store& store = specification.store;
    const Claim& claim = specification.claims.front();
    Budget budget;
    const verify::Bodies bodies = verify::compose_steps(store, claim.steps, budget);
    const Claim ours{.process = verify::reduce(store, claim.process, bodies, budget),
                     .formula = verify::reduce(store, claim.formula, bodies, budget)};
    const Claim theirs{.process = refine_process(store, claim.process, claim.steps, budget),
                       .formula = refine_formula(store, claim.formula, claim.steps, budget)};
    EXPECT_EQ(verify::fingerprint(store, ours), verify::fingerprint(store, theirs)) << *text;
  });
}

// The front end's result is made a wrong one, with a certificate to match.
TEST(CheckerLevels, ApplyTheStepsOfTheProcessAloneThemselves) {
  const std::string text = "check c: (a; d)[a ~> b; c] |= <b><d>true";
  Specification specification = loaded(text);
  const Specification wrong = loaded("check c: b; d |= <b><d>true");
  Store& store = specification.store;
  const auto leaf = [&](const char* label) { return store.processes.action(store.actions.make(label)); };
  Claim& claim = specification.claims.front();
  claim.process = store.processes.sequence(leaf("b"), leaf("d"));
  std::string certificate = certificate_of("check c: b; d |= <b><d>true");
  const std::string theirs = verify::fingerprint(wrong.store, wrong.claims.front());
  certificate.replace(certificate.find(theirs), theirs.size(), verify::fingerprint(store, claim));
  const verify::Finding finding = finding_for(specification, certificate);
  EXPECT_EQ(finding.standing, verify::Standing::rejected);
  EXPECT_EQ(finding.reason.find("has changed"), std::string::npos);
  claim.own_steps.clear();
  EXPECT_EQ(finding_for(specification, certificate).standing, verify::Standing::verified);
}

TEST(CheckerCarry, AgreesWithTheAnalyserAtEveryLevel) {
  int refusals = 0;
  for_each_seed(2500, [&](unsigned seed) {
    const auto text = random_claim(seed, seed % 4 == 0 ? ClaimForm::deadlock : ClaimForm::shared_steps);
    if (!text) return;
    Specification specification = loaded(*text);
    const Claim& claim = specification.claims.front();
    Budget budget;
    const Analysis analysis = analyse(specification.store, claim, budget);
    EXPECT_EQ(verify::speaks_of_uninterrupted_runs(specification.store, claim, budget), analysis.uninterrupted);
    for (const Verdict verdict : {Verdict::holds, Verdict::fails}) {
      const std::size_t level = analysis.carries_from(verdict);
      EXPECT_NO_THROW(verify::require_carried(specification.store, claim, level, verdict, budget)) << *text;
      if (level == 0) continue;
      ++refusals;
      EXPECT_THROW(verify::require_carried(specification.store, claim, level - 1, verdict, budget), verify::Rejected)
          << *text;
    }
  });
  EXPECT_GT(refusals, 300);
}

TEST(CheckerCuts, KeepTheVerdictWhicheverActionsAreNamed) {
  int accepted = 0;
  int refused = 0;
  for_each_seed(1500, [&](unsigned seed) {
    const auto text = random_claim(seed, seed % 4 == 0 ? ClaimForm::deadlock : ClaimForm::own_steps);
    if (!text) return;
    Specification specification = loaded(*text);
    Store& store = specification.store;
    const Claim& claim = specification.claims.front();
    const auto truth = true_verdict(specification);
    Budget budget;
    const ProcId whole = refine_process(store, claim.process, claim.steps, budget);
    const verify::Obligation obligation{store, claim, {}, whole, claim.formula, Verdict::holds, budget};
    const std::vector<Step>& steps = claim.steps.empty() ? claim.own_steps : claim.steps;
    RandomTerms random(store, seed);
    for (int round = 0; round < 6; ++round) {
      std::vector<verify::Cut> cuts(1 + random.below(2));
      for (verify::Cut& cut : cuts) {
        cut = verify::runs_of(store.processes, steps[random.below(steps.size())].body, budget).actions;
        std::erase_if(cut, [&](ActionId) { return random.one_in(6); });
      }
      try {
        const ProcId process = verify::cut_process(obligation, claim.steps.size(), cuts);
        EXPECT_EQ(true_verdict(store, claim.kind, process, claim.formula), truth) << *text;
        ++accepted;
      } catch (const verify::Rejected&) {
        ++refused;
      }
    }
  });
  EXPECT_GT(accepted, 500);
  EXPECT_GT(refused, 500);
}

// Whether the node comes back to itself through nodes that are not further out.
bool is_outermost_on_a_cycle(const std::vector<verify::CycleNode>& graph, std::uint32_t start) {
  const auto rank = [&](std::uint32_t node) { return graph[node].unfolds != nullptr ? graph[node].unfolds->rank : 99; };
  std::vector<bool> seen(graph.size());
  for (std::vector<std::uint32_t> pending = graph[start].next; !pending.empty();) {
    const std::uint32_t node = pending.back();
    pending.pop_back();
    if (seen[node] || rank(node) < rank(start)) continue;
    seen[node] = true;
    pending.insert(pending.end(), graph[node].next.begin(), graph[node].next.end());
  }
  return seen[start];
}

TEST(CheckerCycles, FindsABadCycleExactlyWhenThereIsOne) {
  std::mt19937 random(1);
  std::vector<Variable> variables(5);
  for (std::uint32_t rank = 0; rank < variables.size(); ++rank) {
    variables[rank] = {"X", rank % 2 == 0 ? Fixpoint::greatest : Fixpoint::least, rank};
  }
  for (int round = 0; round < 20'000 && !HasFailure(); ++round) {
    std::vector<verify::CycleNode> graph(1 + random() % 8);
    for (verify::CycleNode& node : graph) {
      if (random() % 4 != 0) node.unfolds = &variables[random() % variables.size()];
      node.next.resize(random() % 3);
      for (std::uint32_t& next : node.next) next = static_cast<std::uint32_t>(random() % graph.size());
    }
    std::vector<std::uint32_t> bad;
    for (std::uint32_t node = 0; node < graph.size(); ++node) {
      const bool allowed = graph[node].unfolds != nullptr && graph[node].unfolds->fixpoint == Fixpoint::greatest;
      if (!allowed && is_outermost_on_a_cycle(graph, node)) bad.push_back(node);
    }
    Budget budget;
    const auto found = verify::find_bad_cycle(graph, Fixpoint::greatest, budget);
    EXPECT_TRUE(found ? std::ranges::count(bad, *found) == 1 : bad.empty()) << round;
  }
}

}  // namespace
}  // namespace ssar
