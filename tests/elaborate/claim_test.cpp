#include <gmock/gmock.h>

#include "elaborate/loading.h"
#include "kernel/print.h"

namespace ssar {
namespace {

using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;

// The actions that the process alone has replaced, then `|`, then those of the shared steps.
std::string split_of(const std::string& claim) {
  const Specification specification = load_text(
      "step A = [a ~> u]\nstep B = [b ~> v]\nproc P = a; b\nproc R = P[A][B]\n"
      "formula F = true\nformula G = F[B]\ncheck c: " +
      claim);
  if (specification.claims.empty()) return complaints(specification);
  std::string text;
  for (const Step& step : specification.claims[0].own_steps) text += specification.store.actions.label(step.action);
  text += "|";
  for (const Step& step : specification.claims[0].steps) text += specification.store.actions.label(step.action);
  return specification.claims[0].has_inner_refinement ? text + " inner" : text;
}

TEST(Claims, SharedStepsAreTheLongestCommonSuffix) {
  EXPECT_EQ(split_of("P |= F refined by A, B"), "|ab");
  EXPECT_EQ(split_of("P[A][B] |= (F[a ~> u])[B]"), "|ab");
  EXPECT_EQ(split_of("R |= G"), "a|b");
  EXPECT_EQ(split_of("R |= F[A]"), "ab|");
  EXPECT_EQ(split_of("P[A] |= F[a ~> v] refined by B"), "a|b");
  EXPECT_EQ(split_of("P[A] deadlock free refined by B"), "|ab");
  EXPECT_EQ(split_of("R divergence free"), "ab|");
  EXPECT_EQ(split_of("R ||| 0 |= G"), "| inner");
  EXPECT_EQ(split_of("P bisimilar R"), "| inner");
}

TEST(Claims, StepsKnowWhereTheyCameFrom) {
  const Specification specification = load_text(
      "step S(n: 1..2) = [a(i) ~> u(i) for i in 1..n]\n"
      "check c: a(1); a(2); b deadlock free refined by S(2), [b ~> (v); w]");
  const std::vector<Step>& steps = specification.claims.at(0).steps;
  ASSERT_THAT(steps,
              ElementsAre(Field(&Step::name, "S(2)"), Field(&Step::name, "S(2)"), Field(&Step::name, "[b ~> (v); w]")));
  EXPECT_EQ(steps[0].group, steps[1].group);
  EXPECT_NE(steps[1].group, steps[2].group);
  EXPECT_EQ(specification.sources.text(steps[1].action_span), "a(i)");
  EXPECT_EQ(specification.sources.text(steps[2].body_span), "(v); w");
}

TEST(Claims, EachKindIsRead) {
  const Specification specification = load_text(R"(
    hole X: {a, 'a}
    check c1: a bisimilar a    check c2: a branching bisimilar a    check c3: a weakly bisimilar a
    check c4: a simulates a    check c5: a [T= a    check c6: a[a ~> b] [F= a    refute c7: a [FD= a
    check c8: X |= true, X |= false |-
    check c9: |- X |= true, (X | X) |= <tau>true
    require r: X ||| b |= <a>true)");
  ASSERT_EQ(complaints(specification), "");
  std::vector<ClaimKind> kinds;
  for (const Claim& claim : specification.claims) kinds.push_back(claim.kind);
  using enum ClaimKind;
  ASSERT_THAT(kinds, ElementsAre(bisimilar, branching_bisimilar, weakly_bisimilar, simulates, trace_refinement,
                                 failures_refinement, failures_divergence_refinement, sequent, sequent));
  EXPECT_EQ(specification.claims[6].expected, Verdict::fails);
  EXPECT_EQ(specification.claims[7].assumptions.size(), 2);
  EXPECT_EQ(specification.claims[8].conclusions.size(), 2);
  EXPECT_THAT(specification.requirements, ElementsAre(Field(&Claim::name, "r")));
}

TEST(Claims, Fairness) {
  const Specification specification = load_text(R"(
    check c: a(1) + a(2) |= allruns(<true>true)
      assuming weak {a(i)} for i in 1..2, strong {a}, often true => <a>true => often <a>state(true), progress)");
  const Claim& claim = specification.claims.at(0);
  using enum Fairness::Kind;
  const auto is = [](Fairness::Kind kind) { return Field(&Fairness::kind, kind); };
  ASSERT_THAT(claim.fairness, ElementsAre(is(weak), is(weak), is(strong), is(streett), is(progress)));
  const Store& store = specification.store;
  EXPECT_EQ(print_set(store.actions, claim.fairness[1].actions), "{a(2)}");
  EXPECT_EQ(print_set(store.actions, claim.fairness[2].actions), "{a(1), a(2)}");
  // With `progress`, tau is the idle move.
  EXPECT_TRUE(store.actions.contains(store.formulas[store.formulas[claim.formula].operand()].labels, ActionId::tau));
}

TEST(Claims, Options) {
  const std::string text =
      "const N = 2\nconst M = N + 1\nproc P = a(M)\ncheck one: P deadlock free\n"
      "check bad: a(1 / 0) deadlock free\ncheck lemma: |- P |= true\ncheck goal: |- P |= true";
  const auto is = [](const char* name) { return Field(&Claim::name, name); };
  EXPECT_THAT(load_text(text, "f", {.only = {"one"}}).claims, ElementsAre(is("one")));
  EXPECT_THAT(load_text(text, "f", {.only = {"goal"}}).claims, ElementsAre(is("lemma"), is("goal")));
  const Specification specification = load_text(text, "f", {.constants = {{"N", "4 * 10"}}, .term = "P"});
  EXPECT_EQ(show_process(specification.store, specification.store.processes.body(specification.term.value())), "a(41)");
  EXPECT_THAT(complaints(text, {.only = {"onr"}}), HasSubstr("did you mean `one`?"));
  EXPECT_THAT(complaints(text, {.constants = {{"n", "1"}}}), HasSubstr("did you mean `N`?"));
  EXPECT_THAT(complaints(text, {.constants = {{"N", "1 +"}}}), HasSubstr("expected a value"));
  EXPECT_THAT(complaints(text, {.term = "Q"}), HasSubstr("`Q` is not declared"));
}

TEST(Claims, ALimitEndsOneClaimOrTheLoad) {
  const std::string text =
      "refute big: sum i in 1..1000000, j in 1..19 . a(i, j) deadlock free\ncheck small: a deadlock free";
  LoadOptions options{.limits = {.timeout = 0.3}};
  EXPECT_THROW(load_text(text, "f", options), LimitReached);
  std::vector<Claim> abandoned;
  options.on_abandoned = [&](const Claim& claim, const LimitReached&) { abandoned.push_back(claim); };
  EXPECT_THAT(load_text(text, "f", options).claims, ElementsAre(Field(&Claim::name, "small")));
  EXPECT_THAT(abandoned,
              ElementsAre(testing::AllOf(Field(&Claim::name, "big"), Field(&Claim::expected, Verdict::fails))));
}

TEST(Claims, ImportsGiveDeclarationsButNoClaims) {
  const Files files;
  files.write("lib/base.ssar", "type T = {red}\nproc Base = b(red)\ncheck ignored: Nothing deadlock free");
  files.write("lib/left.ssar", "import \"base.ssar\"\nproc Left = a; Base");
  EXPECT_EQ(surprises(files.load(
                R"(import "lib/left.ssar" import "lib/../lib/base.ssar" check c: Left |= <a . b(red)>true)")),
            "");
  EXPECT_THAT(complaints(files.load("import \"lib/base.ssar\"\nproc Base = a")),
              HasSubstr("error 2:6 [Base] `Base` is declared twice"));
  files.write("blind.ssar", "proc Blind = a(N)");
  EXPECT_THAT(complaints(files.load("import \"blind.ssar\"\nconst N = 1")), HasSubstr("`N` is not declared"));
  files.write("circle.ssar", "import \"main.ssar\"");
  EXPECT_THAT(complaints(files.load("import \"circle.ssar\"")), HasSubstr("imports itself"));
  EXPECT_THAT(complaints(files.load("import \"none.ssar\"")), HasSubstr("cannot read"));
  EXPECT_THAT(complaints(files.load("import \"lib\"")), HasSubstr("cannot read"));
}

}  // namespace
}  // namespace ssar
