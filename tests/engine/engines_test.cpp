#include <gmock/gmock.h>

#include <algorithm>

#include "engine/engine.h"
#include "kernel/alphabet.h"
#include "support/naive.h"
#include "support/random_terms.h"

// One suite for every engine of the registry. Each is asked the random goals that it takes.

namespace ssar {
namespace {

class RandomGoal {
 public:
  RandomGoal(unsigned seed, std::string_view engine) : options_{.engine = std::string(engine)} {
    Store& store = specification_.store;
    RandomTerms random(store, seed);
    claim_.process = random.process({.ccs = seed % 4 == 1, .product = seed % 16 == 3});
    graph_ = plain_graph(store, claim_.process, 100);
    if (!graph_) return;
    const SetId actions = alphabet(store, claim_.process);
    const FormulaId formula = random.formula(actions);
    truth_ = naive_holds(store, *graph_, formula);
    switch (seed % 7) {
      case 0:
      case 1:
        claim_.kind = ClaimKind::deadlock_free;
        truth_ = naive_deadlock_free(*graph_);
        break;
      case 2: claim_.formula = store.formulas.all_runs(store.formulas.state(formula)); break;
      case 3:
        claim_.kind = ClaimKind::sequent;
        claim_.conclusions = {{claim_.process, formula}};
        break;
      case 4: ask_for_divergence(); break;
      default: claim_.formula = formula;
    }
  }

  bool is_small() const { return graph_.has_value(); }
  Goal goal(Budget& budget) { return {specification_, claim_, options_, budget, 0, claim_.process, claim_.formula}; }
  Verdict truth() const { return verdict_of(truth_); }
  const Graph& graph() const { return graph_.value(); }

 private:
  // nu X. [true]X && mu Y. [tau]Y
  void ask_for_divergence() {
    Store& store = specification_.store;
    Formulas& formulas = store.formulas;
    const VariableId everywhere = formulas.declare("X", Fixpoint::greatest);
    const VariableId settles = formulas.declare("Y", Fixpoint::least);
    const Labels tau = store.actions.only(ActionId::tau);
    const Labels all{store.actions.unite(alphabet(store, claim_.process), tau.among)};
    formulas.define(settles, formulas.box(tau, formulas.variable(settles)));
    formulas.define(everywhere, formulas.conjunction(
                                    {formulas.box(all, formulas.variable(everywhere)), formulas.variable(settles)}));
    claim_.kind = ClaimKind::divergence_free;
    truth_ = naive_holds(store, *graph_, formulas.variable(everywhere));
  }

  Specification specification_;
  Claim claim_{.name = "c"};
  CheckOptions options_;
  std::optional<Graph> graph_;
  bool truth_ = false;
};

class EveryEngine : public testing::TestWithParam<const Engine*> {};

TEST_P(EveryEngine, GivesTheNaiveVerdictAndARealRun) {
  const Engine& engine = *GetParam();
  std::size_t holds = 0;
  std::size_t fails = 0;
  for_each_seed(700, [&](unsigned seed) {
    RandomGoal random(seed, engine.name);
    Budget budget;
    if (!random.is_small() || !engine.takes(random.goal(budget))) return;
    const Decision decision = engine.decide(random.goal(budget));
    if (decision.verdict == Verdict::unknown) {
      EXPECT_NE(decision.reason, "");
      return;
    }
    EXPECT_EQ(decision.verdict, random.truth());
    ++(decision.verdict == Verdict::holds ? holds : fails);
    const auto idles = [](const std::vector<Move>& moves) {
      return std::ranges::count(moves, ActionId::idle, &Move::action) > 0;
    };
    if (decision.trace && !idles(decision.trace->prefix) && !idles(decision.trace->loop)) {
      EXPECT_TRUE(can_perform(random.graph(), *decision.trace));
    }
  });
  EXPECT_GT(holds, 10U);
  EXPECT_GT(fails, 0U);
}

TEST_P(EveryEngine, IsNeverWrongUnderALimit) {
  const Engine& engine = *GetParam();
  std::size_t stopped = 0;
  for_each_seed(300, [&](unsigned seed) {
    RandomGoal random(seed, engine.name);
    Budget budget({.max_states = seed % 4});
    if (!random.is_small() || !engine.takes(random.goal(budget))) return;
    try {
      const Verdict verdict = engine.decide(random.goal(budget)).verdict;
      EXPECT_THAT(verdict, testing::AnyOf(Verdict::unknown, random.truth()));
      stopped += verdict == Verdict::unknown ? 1 : 0;
    } catch (const LimitReached&) {
      ++stopped;
    }
  });
  EXPECT_GT(stopped, 0U);
}

INSTANTIATE_TEST_SUITE_P(Registry, EveryEngine, testing::ValuesIn(engines().begin(), engines().end()),
                         [](const auto& one) { return std::string(one.param->name); });

}  // namespace
}  // namespace ssar
