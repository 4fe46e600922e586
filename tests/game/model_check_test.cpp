#include "engine/game/model_check.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <functional>

#include "game/random_games.h"
#include "game/validate.h"
#include "kernel/alphabet.h"
#include "support/naive.h"
#include "support/random_terms.h"

namespace ssar {
namespace {

// Short ways to write the terms of these tests.
class ModelCheck : public testing::Test {
 protected:
  ProcId act(const std::string& label) { return store.processes.action(store.actions.from_label(label)); }
  ProcId then(const std::string& label, ProcId rest) { return store.processes.sequence(act(label), rest); }
  ProcId either(ProcId one, ProcId other) { return store.processes.choice({one, other}); }
  ProcId fix(const std::function<ProcId(ProcId)>& body) {
    const DefinitionId definition = store.processes.declare("x");
    store.processes.define(definition, body(store.processes.call(definition)));
    return store.processes.call(definition);
  }
  // Has ever new states, and no cycle.
  ProcId spawner() {
    return fix([&](ProcId x) { return then("up", store.processes.parallel(x, SetId::empty, ProcId::stop)); });
  }
  Labels among(const std::vector<std::string>& labels) {
    std::vector<ActionId> actions;
    actions.reserve(labels.size());
    for (const std::string& label : labels) actions.push_back(store.actions.from_label(label));
    return {store.actions.set(actions)};
  }
  FormulaId bind(Fixpoint kind, const std::function<FormulaId(FormulaId)>& body) {
    const VariableId variable = formulas.declare("X", kind);
    formulas.define(variable, body(formulas.variable(variable)));
    return formulas.variable(variable);
  }
  FormulaId always(Labels steps, FormulaId invariant) {
    return bind(Fixpoint::greatest, [&](FormulaId x) {
      return formulas.conjunction({invariant, formulas.box(steps, x)});
    });
  }
  FormulaId endless(const std::string& label) {
    return bind(Fixpoint::greatest, [&](FormulaId x) { return formulas.diamond(among({label}), x); });
  }
  std::unique_ptr<Solution> solve(ProcId process, FormulaId formula, const PathOracle& oracle = {}) {
    space = make_term_space(store, process, budget);
    return model_check(store, *space, formula, budget, oracle);
  }
  std::string shown(const std::optional<Trace>& trace) const {
    if (!trace) return "none";
    std::string text;
    for (const Move& move : trace->prefix) text += store.actions.label(move.action) + " ";
    text += "|";
    for (const Move& move : trace->loop) text += " " + store.actions.label(move.action);
    return text;
  }

  Store store;
  Formulas& formulas = store.formulas;
  Budget budget{Limits{.max_states = 200'000}};
  std::unique_ptr<StateSpace> space;
};

TEST_F(ModelCheck, FindsALoopNearTheStartOfAnInfiniteSpace) {
  const ProcId loop = fix([&](ProcId x) { return then("tau", x); });
  const ProcId drift = store.processes.hide(among({"up"}).among, spawner());
  const auto solution = solve(either(drift, then("tau", loop)), endless("tau"));
  EXPECT_TRUE(solution->holds());
  EXPECT_EQ(shown(solution->trace()), "tau | tau");
  EXPECT_LT(space->size(), 20);
}

TEST_F(ModelCheck, DoesNotExploreBelowADecidedPosition) {
  const ProcId loop = fix([&](ProcId x) { return then("b", x); });
  ProcId chain = ProcId::stop;
  for (int i = 0; i < 2000; ++i) chain = then("a", chain);
  const FormulaId soon = formulas.disjunction({endless("up"), endless("b")});
  const FormulaId formula = formulas.conjunction({soon, always(among({"a"}), FormulaId::not_terminated)});
  EXPECT_TRUE(solve(either(chain, either(spawner(), loop)), formula)->holds());
  EXPECT_LT(space->size(), 2050);
}

TEST_F(ModelCheck, GivesUpAtTheStateLimit) {
  budget = Budget(Limits{.max_states = 50});
  EXPECT_THROW(solve(spawner(), endless("up")), LimitReached);
}

TEST_F(ModelCheck, SolvesWhatItHasBeforeItGivesUp) {
  const ProcId ring = fix([&](ProcId x) {
    for (int i = 0; i < 40; ++i) x = then("up", x);
    return x;
  });
  budget = Budget(Limits{.max_states = 90});
  EXPECT_TRUE(solve(either(spawner(), ring), endless("up"))->holds());
}

TEST_F(ModelCheck, ShowsTheShortestWayToABadState) {
  const ProcId process = either(then("a", then("a", then("a", act("bad")))), then("b", act("bad")));
  const auto solution = solve(process, always(among({"a", "b"}), formulas.box(among({"bad"}), FormulaId::falsity)));
  EXPECT_FALSE(solution->holds());
  EXPECT_EQ(shown(solution->trace()), "b bad |");
}

TEST_F(ModelCheck, APathMayEndWhereNothingCanMove) {
  const Labels all = among({"a", "b"});
  const auto solution = solve(then("a", then("b", ProcId::stop)), always(all, formulas.diamond(all, FormulaId::truth)));
  EXPECT_EQ(shown(solution->trace()), "a b |");
}

TEST_F(ModelCheck, RefutesLivenessWithALasso) {
  const ProcId busy = fix([&](ProcId x) { return either(act("done"), then("a", then("b", x))); });
  const FormulaId finishes = bind(Fixpoint::least, [&](FormulaId x) {
    return formulas.conjunction({formulas.diamond(among({"go", "a", "b", "done"}), FormulaId::truth),
                                 formulas.box(among({"go", "a", "b"}), x)});
  });
  EXPECT_EQ(shown(solve(then("go", busy), finishes)->trace()), "go | a b");
}

TEST_F(ModelCheck, GivesNoTraceForBranchingEvidenceOrABoxThatHolds) {
  const FormulaId can_a = formulas.diamond(among({"a"}), FormulaId::truth);
  const FormulaId can_b = formulas.diamond(among({"b"}), FormulaId::truth);
  EXPECT_EQ(shown(solve(either(act("a"), act("b")), formulas.conjunction({can_a, can_b}))->trace()), "none");
  EXPECT_EQ(shown(solve(fix([&](ProcId x) { return then("a", x); }), always(among({"a"}), can_a))->trace()), "none");
}

TEST_F(ModelCheck, AsksTheOracleAboutPathFormulas) {
  const FormulaId atom = formulas.all_runs(FormulaId::truth);
  const auto at_start = [&](StateId state, FormulaId asked) { return asked == atom && state == StateSpace::kInitial; };
  EXPECT_TRUE(solve(act("a"), atom, at_start)->holds());
  EXPECT_FALSE(solve(act("a"), formulas.box(among({"a"}), atom), at_start)->holds());
}

TEST_F(ModelCheck, HandlesThousandsOfRulesAndLabelsAndCutsTheStrategy) {
  ProcId process = ProcId::done;
  FormulaId formula = FormulaId::terminated;
  for (int i = 0; i < 3000; ++i) {
    process = then("a" + std::to_string(i), process);
    formula = formulas.diamond(among({"a" + std::to_string(i)}), formula);
  }
  const auto solution = solve(process, formula);
  EXPECT_TRUE(solution->holds());
  EXPECT_EQ(solution->trace().value().prefix.size(), 3000);
  EXPECT_EQ(fault_of_strategy(store, *space, formula, solution->strategy()), "");
  EXPECT_TRUE(solution->strategy(10).truncated);
  EXPECT_EQ(solution->strategy(10).nodes.size(), 11);
}

// There are more pairs of a rule and a label than the dense tables hold.
TEST_F(ModelCheck, MatchesThousandsOfModalitiesAgainstThousandsOfMovesOfOneState) {
  constexpr int kSize = 1600;
  std::vector<ProcId> branches(kSize);
  std::vector<FormulaId> offers(kSize);
  for (int i = 0; i < kSize; ++i) {
    branches[i] = act("a" + std::to_string(i));
    offers[i] = formulas.diamond(among({"a" + std::to_string(i)}), FormulaId::terminated);
  }
  EXPECT_TRUE(solve(store.processes.choice(branches), formulas.conjunction(offers))->holds());
  branches.back() = then("a" + std::to_string(kSize - 1), ProcId::stop);
  EXPECT_FALSE(solve(store.processes.choice(branches), formulas.conjunction(offers))->holds());
}

struct Coverage {
  int holding = 0;
  int paths = 0;
  int lassos = 0;
};

void compare_with_iteration(Store& store, ProcId process, FormulaId formula, Coverage& coverage) {
  const std::optional<Graph> graph = plain_graph(store, process);
  if (!graph) return;
  Budget budget;
  const auto space = make_term_space(store, process, budget);
  const auto solution = model_check(store, *space, formula, budget);
  ASSERT_EQ(solution->holds(), naive_holds(store, *graph, formula));
  const Strategy strategy = solution->strategy();
  ASSERT_EQ(strategy.holds, solution->holds());
  ASSERT_EQ(fault_of_strategy(store, *space, formula, strategy), "");
  coverage.holding += strategy.holds ? 1 : 0;
  if (const std::optional<Trace> trace = solution->trace()) {
    ASSERT_TRUE(trace_proves(store, *space, strategy.holds ? formula : negate(store.formulas, formula), *trace));
    ++(trace->loop.empty() ? coverage.paths : coverage.lassos);
  }
}

TEST(ModelCheckProperty, AgreesWithIterationOnRandomTerms) {
  Coverage coverage;
  for_each_seed(2000, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    const ProcId process = random.process();
    compare_with_iteration(store, process, random.formula(alphabet(store, process), {.depth = 5}), coverage);
  });
  EXPECT_GT(coverage.holding, 500);
  EXPECT_GT(coverage.paths, 300);
}

// Enough moves at a state, and enough modalities, for the index by action to be used.
TEST(ModelCheckProperty, AgreesWithIterationOnWideStates) {
  Coverage coverage;
  std::vector<std::string> labels(100);
  for (std::size_t at = 0; at < labels.size(); ++at) labels[at] = "a" + std::to_string(at);
  for_each_seed(60, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed, labels);
    std::vector<ProcId> branches(300);
    for (ProcId& branch : branches) branch = random.body({random.action(), random.action()});
    const ProcId process = store.processes.choice(branches);
    // Only the last operand can be false, and it comes after the index is made.
    std::vector<FormulaId> operands;
    for (int count = 0; count < 50; ++count) {
      const FormulaId asked = store.formulas.diamond(store.actions.only(random.action()), FormulaId::terminated);
      operands.push_back(store.formulas.disjunction({asked, negate(store.formulas, asked)}));
    }
    const FormulaId then = store.formulas.diamond({random.set()}, FormulaId::truth);
    operands.push_back(store.formulas.diamond({store.actions.set({random.action(), random.action()})}, then));
    compare_with_iteration(store, process, store.formulas.conjunction(operands), coverage);
  });
  EXPECT_GT(coverage.holding, 5);
  EXPECT_LT(coverage.holding, 55);
}

TEST(ModelCheckProperty, AgreesWithIterationOnTangledGames) {
  Coverage coverage;
  for_each_seed(2000, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    const ProcId process = random_graph(store, random, 1 + random.below(20));
    compare_with_iteration(store, process, random_equations(store, random), coverage);
  });
  EXPECT_GT(coverage.holding, 500);
  EXPECT_GT(coverage.lassos, 100);
}

// Too large for plain iteration, but a strategy that is valid proves its verdict.
TEST(ModelCheckProperty, GivesValidStrategiesOnLargerGames) {
  std::size_t large = 0;
  for_each_seed(300, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    Budget budget;
    const auto space = make_state_space(store, random_graph(store, random, 250), budget);
    const FormulaId formula = random_equations(store, random);
    const Strategy strategy = model_check(store, *space, formula, budget)->strategy();
    ASSERT_EQ(fault_of_strategy(store, *space, formula, strategy), "");
    large += space->size() > 150 ? 1 : 0;
  });
  EXPECT_GT(large, 30);
}

// A search that the limit stops in the middle of a position still solves what it has, and must not guess the rest.
TEST(ModelCheckProperty, AVerdictUnderAnyStateLimitIsTheRightOne) {
  int early = 0;
  int unknown = 0;
  for_each_seed(1000, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    const ProcId process = random_graph(store, random, 5 + random.below(25));
    const FormulaId formula = random_equations(store, random);
    const Graph graph = plain_graph(store, process).value();
    const bool expected = naive_holds(store, graph, formula);
    for (std::uint64_t limit = 1; limit < graph.size(); limit += 1 + random.below(4)) {
      Budget budget(Limits{.max_states = limit});
      try {
        const auto space = make_state_space(store, process, budget);
        ASSERT_EQ(model_check(store, *space, formula, budget)->holds(), expected);
        ++early;
      } catch (const LimitReached&) {
        ++unknown;
      }
    }
  });
  EXPECT_GT(early, 500);
  EXPECT_GT(unknown, 500);
}

TEST(ModelCheckProperty, AStateCheckerAgreesWithIterationInAnyOrder) {
  for_each_seed(400, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    Budget budget;
    const ProcId process = random_graph(store, random, 1 + random.below(40));
    const FormulaId formula =
        seed % 2 == 0 ? random_equations(store, random) : random.formula(alphabet(store, process));
    const auto space = make_term_space(store, process, budget);
    const std::vector<bool> expected = naive_denotation(store, explore(*space, budget), formula);
    const auto holds_at = make_state_checker(store, *space, formula, budget);
    for (std::size_t query = 0; query < 2 * expected.size(); ++query) {
      const std::size_t state = random.below(expected.size());
      ASSERT_EQ(holds_at(id_at<StateId>(state)), expected[state]);
    }
  });
}

// From each leaf of a broom the goal is two moves away, but the search first lists the whole head of the broom. Without
// a memory of that waste, the queries would take leaves times bristles steps.
TEST_F(ModelCheck, AStateCheckerDoesNotSearchTheSamePositionsForEver) {
  constexpr int kSize = 5000;
  std::vector<ProcId> bristles;
  bristles.reserve(kSize);
  for (int i = 0; i < kSize; ++i) bristles.push_back(then("a", then("a", act("bristle" + std::to_string(i)))));
  const ProcId head = then("a", store.processes.choice(bristles));
  std::vector<ProcId> leaves;
  leaves.reserve(kSize);
  for (int i = 0; i < kSize; ++i) {
    leaves.push_back(then("enter", either(head, then("a", then("goal", act("leaf" + std::to_string(i)))))));
  }
  const FormulaId reaches = bind(Fixpoint::least, [&](FormulaId x) {
    return formulas.disjunction(
        {formulas.diamond(among({"goal"}), FormulaId::truth), formulas.diamond(among({"a"}), x)});
  });
  space = make_term_space(store, store.processes.choice(leaves), budget);
  const auto holds_at = make_state_checker(store, *space, reaches, budget);
  EXPECT_FALSE(holds_at(StateSpace::kInitial));
  for (int leaf = 1; leaf <= kSize; ++leaf) ASSERT_TRUE(holds_at(id_at<StateId>(leaf)));
  EXPECT_FALSE(holds_at(id_at<StateId>(kSize + 1)));
  // Only the search that goes on past a decided root gets to the tips of the bristles.
  EXPECT_GT(space->size(), 4 * kSize + kSize / 2);
}

// The fewest moves to a state that can do `bad`, by relaxing every edge until nothing changes.
std::size_t distance_to(const Graph& graph, ActionId bad) {
  std::vector<std::size_t> distance(graph.size(), graph.size());
  for (std::size_t round = 0; round < graph.size(); ++round) {
    for (std::size_t state = 0; state < graph.size(); ++state) {
      for (const Graph::Edge& edge : graph.edges_of(id_at<StateId>(state))) {
        distance[state] = std::min(distance[state], edge.action == bad ? 0 : 1 + distance[index(edge.target)]);
      }
    }
  }
  return distance[0];
}

TEST_F(ModelCheck, SafetyCounterexamplesAreShortest) {
  const std::vector<std::string> labels{"a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "bad"};
  const FormulaId safe = always(among(labels), formulas.box(among({"bad"}), FormulaId::falsity));
  for_each_seed(200, [&](unsigned seed) {
    RandomTerms random(store, seed, labels);
    const ProcId process = random_graph(store, random, 40);
    const auto solution = solve(process, safe);
    if (solution->holds()) return;
    const std::size_t shortest = distance_to(plain_graph(store, process).value(), store.actions.from_label("bad"));
    EXPECT_EQ(solution->trace().value().prefix.size(), shortest + 1);
  });
}

}  // namespace
}  // namespace ssar
