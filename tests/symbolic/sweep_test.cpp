// The explicit engine's fast way to `holds`, against plain fixed-point iteration and the game's count of states.

#include <gtest/gtest.h>

#include "engine/game/model_check.h"
#include "engine/sweep/safety.h"
#include "engine/sweep/whole_space.h"
#include "kernel/alphabet.h"
#include "samples.h"
#include "support/naive.h"

namespace ssar::symbolic {
namespace {

// nu X. [true]X && …, where the rest is often a watch that starts at some move and ends at another.
FormulaId formula_about_all_states(Store& store, RandomTerms& random, ProcId process) {
  Formulas& formulas = store.formulas;
  const SetId letters = alphabet(store, process);
  const VariableId always = formulas.declare("X", Fixpoint::greatest);
  const FormulaId whole = formulas.variable(always);
  FormulaId rest = random_question(store, random, process);
  if (random.one_in(2)) {
    const VariableId watch = formulas.declare("W", Fixpoint::greatest);
    const FormulaId on = formulas.box({letters, random.set(), true}, formulas.variable(watch));
    const FormulaId step = random.one_in(2) ? on : formulas.disjunction({random.formula(letters, {.depth = 1}), on});
    formulas.define(watch, formulas.conjunction({random.formula(letters, {.depth = 2}), step}));
    rest = formulas.box({random.set()}, formulas.variable(watch));
  }
  if (random.one_in(4)) {
    const VariableId inner = formulas.declare("Y", Fixpoint::least);
    const SetId some = store.actions.unite(random.set(), random.set());
    formulas.define(inner, formulas.conjunction({formulas.box({some}, whole),
                                                 formulas.box({letters, some, true}, formulas.variable(inner))}));
    formulas.define(always, formulas.variable(inner));
    return whole;
  }
  formulas.define(always, formulas.conjunction({rest, formulas.box({letters, SetId::empty, true}, whole)}));
  return random.one_in(4) ? formulas.conjunction({random.formula(letters, {.depth = 1}), whole}) : whole;
}

TEST(WholeSpace, HoldsOnlyWhereItDoesAndNearlyAlwaysThere) {
  std::array<std::size_t, 2> shown{};
  std::size_t missed = 0;
  std::size_t failing = 0;
  for_each_seed(700, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    const ProcId process = random_network(store, random);
    const std::optional<Graph> plain = plain_graph(store, process, 200);
    for (int round = 0; plain && round < 4; ++round) {
      const FormulaId formula = formula_about_all_states(store, random, process);
      const bool holds = naive_holds(store, *plain, formula);
      Budget budget({.threads = 1 + (seed + round) % 3});
      const std::optional<sweep::BitFormula> bits = sweep::BitFormula::make(store, formula, {});
      if (!sweep::holds_on_whole_space(store, process, formula, budget, 2)) {
        ASSERT_EQ(budget.states(), 0U);
        failing += holds ? 0 : 1;
        missed += holds && bits && bits->modalities <= 6 && bits->parts.size() < 20 ? 1 : 0;
        continue;
      }
      ASSERT_TRUE(holds);
      ++shown[sweep::is_safety(bits.value()) ? 1 : 0];
      Budget of_game;
      ASSERT_TRUE(model_check(store, *make_state_space(store, process, of_game), formula, of_game)->holds());
      ASSERT_EQ(budget.states(), of_game.states());
    }
  });
  EXPECT_GT(std::ranges::min(shown), 150U);
  EXPECT_GT(failing, 300U);
  EXPECT_LT(missed, std::ranges::min(shown) / 20);
}

}  // namespace
}  // namespace ssar::symbolic
