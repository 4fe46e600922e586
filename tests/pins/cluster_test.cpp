#include "engine/ltsmin/cluster.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <sstream>

#include "engine/registry.h"
#include "exchange/pins_export.h"
#include "kernel/alphabet.h"
#include "pins/next_state.h"
#include "support/naive.h"
#include "support/random_terms.h"

namespace ssar {
namespace {

// The stand-in is LTSmin here, unless SSAR_REAL_LTSMIN gives a number of workers for the one on the PATH.
class Ltsmin : public testing::Test {
 protected:
  static void SetUpTestSuite() {
    const std::filesystem::path tests = std::filesystem::read_symlink("/proc/self/exe").parent_path();
    setenv("SSAR_PINS_PLUGIN", (tests.parent_path() / "ssar-pins.so").c_str(), 1);
    if (std::getenv("SSAR_REAL_LTSMIN") == nullptr) setenv("PATH", (tests / "stand_in").c_str(), 1);
  }

  static unsigned workers() {
    const char* const given = std::getenv("SSAR_REAL_LTSMIN");
    return given == nullptr ? 1 : static_cast<unsigned>(std::stoul(given));
  }
};

// Every fourth has a parallel that is large enough to be a child.
ProcId random_system(RandomTerms& random, Store& store, unsigned seed) {
  Processes& processes = store.processes;
  const ProcId process = random.process({.ccs = seed % 3 == 0, .product = seed % 16 == 3});
  if (seed % 4 != 0) return process;
  ProcId wide = processes.action(random.action());
  for (int count = 0; count < 6; ++count) {
    wide = processes.parallel(wide, SetId::empty, processes.action(random.action()));
  }
  return processes.sequence(wide, process);
}

// Random formulas are seldom safety formulas with a question in a disjunction, so half are made so.
FormulaId random_safety(RandomTerms& random, Store& store, SetId actions, unsigned seed) {
  Formulas& formulas = store.formulas;
  if (seed % 2 == 0) return random.formula(actions, {.depth = 3, .diamonds = seed % 8 == 0, .boxes = seed % 8 != 0});
  const auto one = [&] { return store.actions.only(random.action()); };
  const auto question = [&] {
    if (random.one_in(4)) return random.one_in(2) ? FormulaId::terminated : FormulaId::not_terminated;
    return random.one_in(2) ? formulas.diamond(one(), FormulaId::truth) : formulas.box(one(), FormulaId::falsity);
  };
  const FormulaId guard = question();
  const FormulaId first = question();
  const FormulaId demand = formulas.box(one(), formulas.disjunction({first, question()}));
  const VariableId always = formulas.declare("X", Fixpoint::greatest);
  formulas.define(always,
                  formulas.conjunction({formulas.disjunction({guard, demand}),
                                        formulas.box({actions, SetId::empty, true}, formulas.variable(always))}));
  return random.one_in(4) ? negate(formulas, formulas.variable(always)) : formulas.variable(always);
}

TEST_F(Ltsmin, GivesTheNaiveVerdictAndARealRun) {
  std::map<std::pair<Verdict, bool>, int> answers;  // by whether there is a run
  for_each_seed(600, [&](unsigned seed) {
    Specification specification;
    Store& store = specification.store;
    RandomTerms random(store, seed);
    Claim claim{.kind = seed % 5 == 0 ? ClaimKind::deadlock_free : ClaimKind::satisfies};
    claim.process = random_system(random, store, seed);
    claim.formula = random_safety(random, store, alphabet(store, claim.process), seed / 4);
    const std::optional<Graph> graph = plain_graph(store, claim.process);
    Budget budget;
    if (!graph || !question_for(store, claim, claim.formula, budget)) return;
    const CheckOptions options{.workers = workers()};
    const Decision decision =
        kLtsminEngine.decide({specification, claim, options, budget, 0, claim.process, claim.formula});
    const bool holds = seed % 5 == 0 ? naive_deadlock_free(*graph) : naive_holds(store, *graph, claim.formula);
    EXPECT_EQ(decision.verdict, verdict_of(holds)) << decision.reason;
    EXPECT_TRUE(!decision.trace || can_perform(*graph, *decision.trace));
    ++answers[{decision.verdict, decision.trace.has_value()}];
  });
  int total = 0;
  for (const auto& [kind, count] : answers) total += count;
  std::cout << "agreed on " << total << " claims\n";
  EXPECT_GT(total, 300);
  EXPECT_EQ(answers.size(), 4);
}

TEST_F(Ltsmin, CountsAsTheLocalSearchDoes) {
  for_each_seed(120, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    const ProcId process = random_system(random, store, seed);
    if (!plain_graph(store, process)) return;
    Budget budget;
    const SpaceSize expected = count_states(store, process, budget);
    const SpaceSize found = ltsmin::count_on_cluster(store, process, {workers()}, budget);
    EXPECT_EQ(std::pair(found.states, found.transitions), std::pair(expected.states, expected.transitions));
  });
}

// Whatever is accepted can be run.
TEST(PinsTables, AFileThatIsCutOrChangedIsRefusedOrHarmless) {
  Store store;
  RandomTerms random(store, 4);
  Budget budget;
  const ProcId process = random_system(random, store, 4);
  const auto monitor = safety_monitor(
      store.formulas, store.formulas.diamond(store.actions.only(random.action()), FormulaId::truth), budget);
  std::ostringstream out;
  pins::write_tables(out, export_to_pins(store, process, monitor, budget).tables);
  const std::string text = out.str();
  const auto is_refused = [](const std::string& changed) {
    std::istringstream in(changed);
    try {
      const pins::NextState next(pins::read_tables(in));
      const pins::Moves moves = next.moves(std::vector<int>(next.width()).data());
      for (std::size_t at = 0; at < moves.targets.size(); at += next.width()) next.moves(&moves.targets[at]);
      return false;
    } catch (const std::runtime_error&) {
      return true;
    }
  };
  EXPECT_FALSE(is_refused(text));
  std::size_t refused = 0;
  for (std::size_t at = 0; at + 1 < text.size(); ++at) {
    EXPECT_TRUE(is_refused(text.substr(0, at))) << at;
    refused += is_refused(std::string(text).replace(at, 1, "99")) ? 1 : 0;
  }
  EXPECT_GT(refused, text.size() / 2);
}

}  // namespace
}  // namespace ssar
