#include <gmock/gmock.h>

#include "elaborate/load.h"
#include "explain/reduced_text.h"
#include "kernel/alphabet.h"
#include "support/naive.h"
#include "support/random_terms.h"

namespace ssar {
namespace {

Specification read_back(Specification& original, const Claim& claim, std::string& text) {
  Budget budget;
  text = print_reduced_claim(original, claim, claim.steps.size(), budget);
  return load_text(text);
}

// Each of the two stores numbers the actions in its own way.
Graph in_terms_of(Store& store, const Store& other, const Graph& graph) {
  Graph copy;
  for (std::size_t state = 0; state < graph.size(); ++state) {
    for (const auto& edge : graph.edges_of(id_at<StateId>(state))) {
      copy.edges.push_back({store.actions.from_label(other.actions.label(edge.action)), edge.target});
    }
    copy.finish_state(graph.terminated[state]);
  }
  return copy;
}

void expect_round_trip(unsigned seed, const std::vector<std::string>& labels, bool as_equations) {
  Specification original;
  Store& store = original.store;
  RandomTerms random(store, seed, labels);
  Claim claim{.name = "c",
              .process = random.process({.ccs = seed % 2 == 0, .product = seed % 8 == 0, .relations = false})};
  const SetId shown = alphabet(store, claim.process);
  claim.formula = random.formula(shown, {.depth = 5});
  const FormulaId plain = claim.formula;
  // Copies change no verdict, and make the tree too long to print.
  if (as_equations) claim.formula = store.formulas.conjunction(std::vector(300, plain));
  const auto graph = plain_graph(store, claim.process, 40);
  if (!graph) return;

  std::string text;
  Specification parsed = read_back(original, claim, text);
  ASSERT_THAT(parsed.diagnostics, testing::IsEmpty()) << text << parsed.diagnostics.front().message;
  const Claim& copy = parsed.claims.at(0);
  const Graph copied = plain_graph(parsed.store, copy.process).value();
  ASSERT_TRUE(naive_same_behaviour(*graph, in_terms_of(store, parsed.store, copied))) << text;
  ASSERT_EQ(naive_denotation(parsed.store, in_terms_of(parsed.store, store, *graph), copy.formula),
            naive_denotation(store, *graph, plain))
      << text;
}

TEST(RoundTrip, NestedFormulasAndProcesses) {
  for_each_seed(600, [&](unsigned seed) { expect_round_trip(seed, {"a", "b", "c"}, false); });
}

TEST(RoundTrip, EquationSystems) {
  for_each_seed(60, [&](unsigned seed) { expect_round_trip(seed, {"a", "b", "c"}, true); });
}

TEST(RoundTrip, AwkwardLabels) {
  for_each_seed(400, [&](unsigned seed) {
    expect_round_trip(2 * seed + 1, {"a", "a(1)", "a(red,-2)", "Big \"q\" \\", "if", "state", "check", "é"}, false);
  });
}

TEST(RoundTrip, ProductActionsAtTheLeaves) {
  for_each_seed(100, [&](unsigned seed) {
    expect_round_trip(2 * seed + 1, {"a", "(a,b)", "(_,a(1))", "((a,_),Big)"}, false);
  });
}

TEST(Reduce, TwoHundredDoublingStepsPrintSmall) {
  Specification specification = load_text(R"(
    step Double = [a(i) ~> (l(i); a(i + 1)) + (r(i); a(i + 1)) for i in 0..199]
    check c: fix(x = a(0); b; x) |= nu X. <a(0)><b>X refined by Double)");
  ASSERT_FALSE(has_error(specification.diagnostics));
  std::string text;
  EXPECT_THAT(read_back(specification, specification.claims.at(0), text).diagnostics, testing::IsEmpty());
  EXPECT_LT(text.size(), 200'000U);
}

}  // namespace
}  // namespace ssar
