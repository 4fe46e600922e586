#include "engine/game/clean_sweep.h"

#include <gtest/gtest.h>

#include "engine/game/evidence.h"
#include "engine/game/explorer.h"
#include "game/random_games.h"
#include "game/validate.h"
#include "kernel/alphabet.h"
#include "support/naive.h"
#include "support/random.h"

namespace ssar::game {
namespace {

// Small games are not swept unless asked, and here every block is.
void compare_sweeps_with_iteration(Store& store, ProcId process, FormulaId formula, int& holding) {
  const std::optional<Graph> graph = plain_graph(store, process);
  if (!graph) return;
  Budget budget;
  const auto space = make_term_space(store, process, budget);
  Arena arena(store, *space, budget);
  const RuleId rule = arena.rules().rule_of(formula);
  Explorer(store, *space, arena, {}, budget, 0).decide(arena.position(rule, StateSpace::kInitial));
  const Strategy strategy = extract_strategy(arena, rule, StateSpace::kInitial, SIZE_MAX, budget);
  ASSERT_EQ(strategy.holds, naive_holds(store, *graph, formula));
  ASSERT_EQ(fault_of_strategy(store, *space, formula, strategy), "");
  holding += strategy.holds ? 1 : 0;
}

TEST(CleanSweep, AgreesWithIterationOnRandomTerms) {
  int holding = 0;
  for_each_seed(2000, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    const ProcId process = random.process();
    compare_sweeps_with_iteration(store, process, random.formula(alphabet(store, process), {.depth = 5}), holding);
  });
  EXPECT_GT(holding, 500);
}

TEST(CleanSweep, AgreesWithIterationOnTangledGames) {
  int holding = 0;
  for_each_seed(4000, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    const ProcId process = random_graph(store, random, 1 + random.below(30));
    compare_sweeps_with_iteration(store, process, random_equations(store, random), holding);
  });
  EXPECT_GT(holding, 1000);
}

}  // namespace
}  // namespace ssar::game
