#include "carry/review.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <set>

#include "kernel/refine/reduce.h"
#include "samples.h"
#include "support/naive.h"
#include "support/random.h"

namespace ssar {
namespace {

TEST(Review, EachKindOfRepairMeetsItsConditions) {
  std::set<Trap::Kind> traps;
  std::set<Repair::Kind> repairs;
  for_each_seed(4000, [&](unsigned seed) {
    Sample sample(seed, 3, 4);
    const Review review = review_steps(sample.store, sample.claim, sample.budget);
    for (std::size_t at = 0; at < review.traps.size(); ++at) {
      const Repair& repair = review.repairs[at];
      // A renaming leaves the actions that a body shares with the process, and the analyser then says so.
      if (repair.kind != Repair::Kind::rename) {
        ASSERT_FALSE(repair.remaining) << sample.describe();
      }
      if (repair.remaining) continue;
      traps.insert(review.traps[at].kind);
      repairs.insert(repair.kind);
    }
  });
  EXPECT_EQ(traps.size(), 4);
  EXPECT_EQ(repairs.size(), 5);
}

// With one parallel operator at the top, a blocked action is one that the refined process never performs.
TEST(Review, WhatIsCalledBlockedNeverHappens) {
  int blocked = 0;
  for_each_seed(3000, [&](unsigned seed) {
    Store store;
    Budget budget;
    RandomTerms random(store, seed, {"a", "b", "c", "d"});
    const ProcessShape shape{.depth = 1, .parallel = false};
    const ProcId left = random.process(shape);
    const SetId set = random.set();
    Claim claim{.process = store.processes.parallel(left, set, random.process(shape))};
    claim.steps.push_back({random.action(), random.body({random.action(), random.action()}, 1)});
    const auto found = review_steps(store, claim, budget).effects.front().entanglement;
    if (!found || !found->blocked) return;
    ++blocked;
    const Graph graph = plain_graph(store, refine_process(store, claim.process, claim.steps, budget)).value();
    ASSERT_EQ(std::ranges::count(graph.edges, found->action, &Graph::Edge::action), 0);
  });
  EXPECT_GT(blocked, 100);
}

}  // namespace
}  // namespace ssar
