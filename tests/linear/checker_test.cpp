#include "engine/linear/checker.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "linear/naive_runs.h"
#include "linear/random_claims.h"
#include "support/random.h"

namespace ssar {
namespace {

bool linear_verdict(Specification& specification, const Claim& claim, ProcId process) {
  Budget budget;
  const auto space = make_state_space(specification.store, process, budget);
  return linear::Checker(specification.store, *space, claim.fairness, budget).decide(claim.formula);
}

bool linear_verdict(Specification& specification, std::size_t claim) {
  return linear_verdict(specification, specification.claims.at(claim), specification.claims.at(claim).process);
}

// A run that is found must be one. Where none is found, no short lasso may be one. Returns whether one was found.
bool expect_agreement_on_lassos(const std::string& text, std::size_t length) {
  SCOPED_TRACE(text);
  Specification specification = load_claims(text);
  Store& store = specification.store;
  const Claim& claim = specification.claims.at(0);
  const Formula quantifier = store.formulas[claim.formula];
  const bool wanted = quantifier.kind == FormulaKind::some_runs;
  Budget budget;
  const auto space = make_term_space(store, claim.process, budget);
  const Graph graph = explore(*space, budget);
  NaiveRuns naive(store, graph);
  const auto is_evidence = [&](const Trace& lasso) {
    return naive.is_fair(lasso, claim.fairness) && naive.satisfies(lasso, quantifier.operand()) == wanted;
  };
  linear::Checker checker(store, *space, claim.fairness, budget);
  if (checker.decide(claim.formula) != wanted) {
    EXPECT_TRUE(std::ranges::none_of(naive.lassos(length), is_evidence));
    return false;
  }
  const Trace lasso = checker.witness().value().run;
  EXPECT_TRUE(naive.is_run(lasso) && is_evidence(lasso));
  return true;
}

std::string quantified(RandomClaims& random, const std::string& path) {
  const char* quantifier = random.below(2) == 0 ? "allruns" : "someruns";
  return fmt::format("check c: S0 |= {}({}){}\n", quantifier, path, random.assumptions());
}

// One run only, so that the lassos leave nothing out.
std::string single_lasso(RandomClaims& random) {
  const std::size_t length = 1 + random.below(8);
  std::string text;
  for (std::size_t at = 0; at < length; ++at) {
    const char* action = random.below(2) == 0 ? "a" : "b";
    text += fmt::format("proc S{} = {}.S{}\n", at, action, at + 1 < length ? at + 1 : random.below(length));
  }
  return text;
}

template <typename Text>
void expect_both_outcomes(unsigned seeds, std::size_t length, Text text) {
  unsigned found = 0;
  for_each_seed(seeds, [&](unsigned seed) {
    RandomClaims random(seed);
    found += expect_agreement_on_lassos(text(random), length) ? 1 : 0;
  });
  EXPECT_GT(found, seeds / 5);
  EXPECT_LT(found, seeds - seeds / 5);
}

TEST(Linear, AgreesWithLassosOnRandomFormulasAndAssumptions) {
  expect_both_outcomes(300, 4, [](RandomClaims& random) {
    const std::string system = random.system();
    return system + quantified(random, random.path());
  });
}

TEST(Linear, AgreesWithLassosAtAlternationDepthThree) {
  expect_both_outcomes(150, 4, [](RandomClaims& random) {
    const std::string system = random.system({.states = 2});
    return system + quantified(random, random.alternating_path());
  });
  expect_both_outcomes(600, 8, [](RandomClaims& random) {
    const std::string system = single_lasso(random);
    return system + quantified(random, random.alternating_path());
  });
}

TEST(Linear, AgreesWithLassosOnWhatHoldsAtEveryEvenPosition) {
  expect_both_outcomes(150, 5, [](RandomClaims& random) {
    const std::string system = random.system();
    return system + quantified(random, fmt::format("nu Even. {} && next next Even", random.path({.depth = 1})));
  });
}

// Each operator of CTL, with path quantifiers and as a fixed point. A run that is stuck idles where it is.
std::pair<std::string, std::string> random_ctl(RandomClaims& random, int depth) {
  if (depth == 0) {
    const std::string atom = random.below(2) == 0 ? "<a>true" : "[b]false";
    return {atom, atom};
  }
  const auto [runs, fixed] = random_ctl(random, depth - 1);
  switch (random.below(6)) {
    case 0: return {fmt::format("allruns(always state({}))", runs), fmt::format("[true*]({})", fixed)};
    case 1:
      return {fmt::format("allruns(eventually state({}))", runs),
              fmt::format("mu X{0}. ({1}) || <true>true && [true]X{0}", depth, fixed)};
    case 2:
      return {fmt::format("someruns(always state({}))", runs),
              fmt::format("nu X{0}. ({1}) && ([true]false || <true>X{0})", depth, fixed)};
    case 3: return {fmt::format("someruns(<a>true until state({}))", runs), fmt::format("<a*>({})", fixed)};
    case 4: return {fmt::format("<b* . a>({})", runs), fmt::format("<b* . a>({})", fixed)};
    default: return {fmt::format("!({})", runs), fmt::format("!({})", fixed)};
  }
}

TEST(Linear, NestedQuantifiersAgreeWithTheFixedPointsOfCtl) {
  for_each_seed(200, [&](unsigned seed) {
    RandomClaims random(seed);
    const std::string system = random.system({.states = 2 + random.below(60)});
    const auto [runs, fixed] = random_ctl(random, 4);
    const std::string text = fmt::format("{}check runs: S0 |= {}\ncheck fixed: S0 |= {}", system, runs, fixed);
    Specification specification = load_claims(text);
    const Claim& twin = specification.claims.at(1);
    const Graph graph = plain_graph(specification.store, twin.process).value();
    ASSERT_EQ(linear_verdict(specification, 0), naive_holds(specification.store, graph, twin.formula)) << text;
  });
}

TEST(Linear, SharedAnswersAreThoseOfFreshSearches) {
  for_each_seed(60, [&](unsigned seed) {
    RandomClaims random(seed);
    std::string text = random.system({.states = 80});
    const std::string path = random.path({.depth = 3});
    text += fmt::format("formula F = someruns({})\ncheck c: S0 |= [true*](F || !F){}", path, random.assumptions());
    Specification specification = load_claims(text);
    Store& store = specification.store;
    Claim claim = specification.claims.at(0);
    Budget budget;
    const auto space = make_term_space(store, claim.process, budget);
    linear::Checker checker(store, *space, claim.fairness, budget);
    ASSERT_TRUE(checker.decide(claim.formula)) << text;
    const std::vector<FormulaId> parts = subformulas(store.formulas, claim.formula);
    const auto kind = [&](FormulaId part) { return store.formulas[part].kind; };
    claim.formula = *std::ranges::find(parts, FormulaKind::some_runs, kind);
    for (std::size_t at = 0; at < space->size(); ++at) {
      const auto state = id_at<StateId>(at);
      ASSERT_EQ(checker.known(state, claim.formula), linear_verdict(specification, claim, space->term(state))) << text;
    }
  });
}

TEST(Linear, ALimitOnStatesCostsAVerdictButChangesNone) {
  unsigned decided = 0;
  unsigned undecided = 0;
  for_each_seed(150, [&](unsigned seed) {
    RandomClaims random(seed);
    std::string text = random.system({.states = 60});
    text += "check c: S0 |= " + random.state_formula(4);
    text += random.assumptions();
    Specification specification = load_claims(text);
    const Claim& claim = specification.claims.at(0);
    const bool truth = linear_verdict(specification, 0);
    for (std::uint64_t most = 2; most < 50; most += 3) {
      try {
        Budget budget({.max_states = most});
        const auto space = make_state_space(specification.store, claim.process, budget);
        ASSERT_EQ(linear::Checker(specification.store, *space, claim.fairness, budget).decide(claim.formula), truth)
            << most << '\n'
            << text;
        ++decided;
      } catch (const LimitReached&) {
        ++undecided;
      }
    }
  });
  EXPECT_GT(decided, 500);
  EXPECT_GT(undecided, 100);
}

// Milner's tau laws, and a loop of tau, keep a process weakly bisimilar.
std::string with_silent_moves(RandomClaims& random, const std::string& system) {
  std::string text;
  for (std::size_t at = 0; at < system.size(); ++at) {
    const char letter = system[at];
    text += letter == 'S' && system[at + 1] != 'T' ? 'T' : letter;
    if (letter == '.' && random.below(2) == 0) text += "tau.";
    if (letter == '=' && random.below(3) == 0) text += fmt::format(" tau.T{} +", system[at - 2]);
  }
  return text;
}

TEST(Linear, WeaklyBisimilarProcessesAgreeUnderProgress) {
  unsigned holding = 0;
  for_each_seed(300, [&](unsigned seed) {
    RandomClaims random(seed);
    SystemShape shape{.states = 4};
    if (seed % 2 == 0) shape.actions.emplace_back("tau");
    std::string text = random.system(shape);
    text += with_silent_moves(random, text);
    std::string formula = random.state_formula(3);
    // Weak bisimilarity does not see termination.
    for (std::size_t at = 0; (at = formula.find("terminated")) != std::string::npos;)
      formula.replace(at, 10, "<tau>true");
    text += fmt::format("check s: S0 |= {0} assuming progress\ncheck t: T0 |= {0} assuming progress", formula);
    Specification specification = load_claims(text);
    const bool holds = linear_verdict(specification, 0);
    ASSERT_EQ(holds, linear_verdict(specification, 1)) << text;
    holding += holds ? 1 : 0;
  });
  EXPECT_THAT(holding, testing::AllOf(testing::Gt(60), testing::Lt(240)));
}

TEST(Linear, ProgressGivesOneVerdictAndRealRunsWithAndWithoutMinimising) {
  for_each_seed(400, [&](unsigned seed) {
    RandomClaims random(seed);
    std::string text = random.system({.states = 8, .actions = {"a", "b", "tau", "tau"}});
    text += fmt::format("check c: S0 |= allruns({})", random.path({.depth = 3, .nests = seed % 2 == 0}));
    const std::string assumptions = random.assumptions();
    text += assumptions + (assumptions.empty() ? " assuming progress" : ", progress");
    Specification specification = load_claims(text);
    const Claim& claim = specification.claims.at(0);
    Budget budget;
    const auto space = make_term_space(specification.store, claim.process, budget);
    const Graph graph = explore(*space, budget);
    const auto quotient = linear::QuotientSpace::make(*space, SIZE_MAX, budget);
    linear::Checker direct(specification.store, *space, claim.fairness, budget);
    linear::Checker minimised(specification.store, *quotient, claim.fairness, budget);
    const bool holds = direct.decide(claim.formula);
    ASSERT_EQ(minimised.decide(claim.formula), holds) << text;
    if (holds) return;
    for (linear::Checker* checker : {&direct, &minimised}) {
      Trace run = checker->plain_run(checker->witness().value().run);
      const StateId end = run.prefix.empty() ? StateSpace::kInitial : run.prefix.back().target;
      if (run.loop.empty()) run.loop.push_back({ActionId::idle, ActionId::idle, end});
      ASSERT_TRUE(NaiveRuns(specification.store, graph).is_run(run)) << text;
    }
  });
}

}  // namespace
}  // namespace ssar
