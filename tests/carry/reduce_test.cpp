#include "kernel/refine/reduce.h"
#include "carry/shortest_run.h"

#include <gmock/gmock.h>

#include "base/diagnostic.h"
#include "kernel/alphabet.h"
#include "naive_refinement.h"
#include "samples.h"
#include "support/naive.h"
#include "support/random.h"

namespace ssar {
namespace {

class Reduce : public testing::Test {
 protected:
  ActionId name(const std::string& label) { return store.actions.from_label(label); }
  ProcId leaf(const std::string& label) { return processes.action(name(label)); }
  SetId set(const std::string& label) { return store.actions.set({name(label)}); }

  std::string refusal(ProcId process, ActionId action, ProcId body) {
    try {
      require_legal_steps(store, process, std::vector<Step>{{action, body}});
    } catch (const InputError& error) {
      return error.what();
    }
    return "legal";
  }

  Store store;
  Processes& processes = store.processes;
  Formulas& formulas = store.formulas;
  Budget budget;
};

TEST_F(Reduce, OnePassAgreesWithOneStepAtATime) {
  int compared = 0;
  for_each_seed(1000, [&](unsigned seed) {
    Sample sample(seed, 3, 3);
    ProcId process = sample.claim.process;
    FormulaId formula = sample.claim.formula;
    for (const Step& step : sample.claim.steps) {
      process = naive_red(sample.store, process, step);
      formula = naive_red(sample.store, formula, step);
    }
    const auto slow = plain_graph(sample.store, process, 60);
    const auto fast = plain_graph(sample.store, sample.refined_process());
    if (!slow || !fast) return;
    ++compared;
    ASSERT_TRUE(naive_same_behaviour(*slow, *fast)) << sample.describe();
    const FormulaId reduced = sample.refined_formula();
    ASSERT_EQ(naive_denotation(sample.store, *fast, formula), naive_denotation(sample.store, *fast, reduced))
        << sample.describe();
  });
  EXPECT_GT(compared, 700);
}

TEST_F(Reduce, NegatedPolarityIsTheDualOfRed) {
  for_each_seed(300, [&](unsigned seed) {
    Sample sample(seed, 2);
    const auto graph = plain_graph(sample.store, sample.refined_process(), 60);
    if (!graph) return;
    const FormulaId outside = negate(sample.store.formulas, sample.refined_formula());
    const FormulaId inside = refine_formula(sample.store, negate(sample.store.formulas, sample.claim.formula),
                                            sample.claim.steps, budget, Polarity::negated);
    ASSERT_EQ(naive_denotation(sample.store, *graph, outside), naive_denotation(sample.store, *graph, inside));
  });
}

TEST_F(Reduce, AChoiceIsAConjunctionUnderADiamond) {
  const auto can = [&](const char* label) { return formulas.diamond({set(label)}, FormulaId::truth); };
  const std::vector<Step> steps{{name("a"), processes.choice({leaf("u"), leaf("v")})}};
  EXPECT_EQ(refine_formula(store, can("a"), steps, budget), formulas.conjunction({can("u"), can("v")}));
}

TEST_F(Reduce, SharesWhatNoStepReaches) {
  const DefinitionId loop = processes.declare("Loop");
  processes.define(loop, processes.sequence(leaf("b"), processes.call(loop)));
  const std::vector<Step> steps{{name("a"), leaf("u")}};
  EXPECT_EQ(refine_process(store, processes.parallel(leaf("a"), set("a"), processes.call(loop)), steps, budget),
            processes.parallel(leaf("u"), set("u"), processes.call(loop)));

  const VariableId variable = formulas.declare("X", Fixpoint::greatest);
  const FormulaId always = formulas.variable(variable);
  formulas.define(variable, formulas.box({set("b")}, always));
  EXPECT_EQ(refine_formula(store, formulas.box({set("a")}, always), steps, budget), formulas.box({set("u")}, always));
}

TEST_F(Reduce, TwoHundredDoublingStepsStayLinear) {
  std::vector<Step> steps;
  for (int k = 0; k < 200; ++k) {
    const ProcId next = leaf("a" + std::to_string(k + 1));
    steps.push_back({name("a" + std::to_string(k)), processes.choice({next, processes.sequence(leaf("b"), next)})});
  }
  const FormulaId formula = refine_formula(store, formulas.diamond({set("a0")}, FormulaId::truth), steps, budget);
  EXPECT_LT(subformulas(formulas, formula).size(), 500);
  EXPECT_LT(subterms(processes, refine_process(store, leaf("a0"), steps, budget)).size(), 500);
}

TEST_F(Reduce, LiftsByTheFirstShortestRunAndKeepsHiding) {
  const ProcId body =
      processes.choice({processes.sequence(leaf("x"), processes.sequence(leaf("y"), leaf("z"))),
                        processes.sequence(leaf("u"), leaf("v")), processes.sequence(leaf("v"), leaf("u"))});
  const Trace lifted =
      lift_trace(store, {{{name("a"), name("a")}}, {{ActionId::tau, name("a")}}}, std::vector<Step>{{name("a"), body}});
  EXPECT_THAT(lifted.prefix, testing::ElementsAre(Move{name("u"), name("u")}, Move{name("v"), name("v")}));
  EXPECT_THAT(lifted.loop, testing::ElementsAre(Move{ActionId::tau, name("u")}, Move{ActionId::tau, name("v")}));
}

TEST_F(Reduce, CutsARunOfAstronomicalLength) {
  std::vector<Step> steps;
  for (int k = 0; k < 100; ++k) {
    const ProcId next = leaf("a" + std::to_string(k + 1));
    steps.push_back({name("a" + std::to_string(k)), processes.sequence(next, next)});
  }
  const Trace lifted = lift_trace(store, {{{name("a0"), name("a0")}}}, steps);
  EXPECT_TRUE(lifted.truncated);
  EXPECT_EQ(lifted.prefix.size(), 100'000);
}

TEST_F(Reduce, RefusesStepsWithoutAMeaning) {
  const ActionId a = name("a");
  const ProcId co_a = processes.action(store.actions.co(a));
  const ProcId u = leaf("u");
  EXPECT_EQ(refusal(leaf("a"), ActionId::tau, u), "tau cannot be refined");
  EXPECT_EQ(refusal(leaf("a"), a, processes.action(ActionId::tau)), "tau cannot occur in the body of a refinement");
  EXPECT_EQ(refusal(co_a, store.actions.co(a), u), "'a cannot be refined: it is a co-action");
  EXPECT_EQ(refusal(processes.ccs(leaf("a"), co_a), a, u), "a cannot be refined: its co-action 'a is in the process");
  EXPECT_EQ(refusal(processes.hole({"X", set("u")}), a, u),
            "u cannot occur in the body of a: it is in the set of the hole X");
  EXPECT_EQ(refusal(processes.rename({{name("b"), store.actions.co(a)}}, leaf("b")), a, u),
            "a cannot be refined: it is named by `rename` in the process");
  EXPECT_EQ(refusal(processes.restrict(set("u"), leaf("a")), a, u),
            "u cannot occur in the body of a: it is named by `restrict` in the process");
  EXPECT_EQ(refusal(processes.product(processes.hide(set("a"), u), u), a, leaf("v")),
            "a cannot be refined: it is in an operand of a product");
  EXPECT_EQ(refusal(processes.ccs(leaf("a"), processes.product(leaf("b"), leaf("b"))), a, u), "legal");
}

}  // namespace
}  // namespace ssar
