#include <fmt/core.h>
#include <gmock/gmock.h>

#include <map>
#include <nlohmann/json.hpp>

#include "carry/analysis.h"
#include "carry/shorten.h"
#include "check/check.h"
#include "random_text.h"
#include "verify/fingerprint.h"

namespace ssar {
namespace {

// Often with copies of `a` side by side, and partners for them.
std::string looping_claims(unsigned seed) {
  RandomText random(seed);
  const auto part = [&] {
    return random.any_of(
        {"a", "a", "(a; b)", "(a; a)", "(b; a + c)", "fix(x = a; c; x)", "fix(x = (a + b); x)", "(a; STOP + c)"});
  };
  const std::string system =
      RandomText::fill(random.any_of({"$ ||| $", "$ ||{a} $", "($ ||| $) ||{a} ($ ||| $)", "($ ||| $) ||{a, b} $",
                                      "hide {a} in ($ ||{a} $)", "$; $"}),
                       part);
  const std::string body = random.looping_body(random.one_in(2) ? std::vector<std::string>{"#"}
                                                                : std::vector<std::string>{"#", "#", "v", "w", "b"});
  std::string text =
      fmt::format("act u0\nproc Sys = {}\nstep S = [a ~> {}]{}\ncheck live: Sys deadlock free refined by S\n", system,
                  body, random.one_in(5) ? "[u0 ~> fix(y = p; (q + r; y))]" : "");
  for (int count = 0; count < 3; ++count) {
    const std::string local = RandomText::fill("$$", [&] {
      return random.any_of({"<a>", "[a]", "<b>", "[c]", "[true*]", "<true*>"});
    });
    text += fmt::format("check shared{}: Sys |= {}{} refined by S\n", count, local, random.formula(1));
    std::string own = random.formula();
    for (std::size_t at = 1; at + 1 < own.size(); ++at) {
      if (own[at] == 'a' && std::isalpha(own[at - 1]) == 0 && std::isalpha(own[at + 1]) == 0) own[at] = 'b';
    }
    text += fmt::format("check own{}: Sys[S] |= {}\n", count, own);
  }
  return text;
}

TEST(Loops, RulesRunsAndCertificatesAgreeWithTheRefinedSystem) {
  std::map<std::string, int> counts;
  for_each_seed(300, [&](unsigned seed) {
    const std::string text = looping_claims(seed);
    std::optional<Specification> specification = load_random(text);
    ASSERT_TRUE(specification) << text;
    for (const Claim& claim : specification->claims) {
      SCOPED_TRACE(fmt::format("seed {}, claim {}:\n{}", seed, claim.name, text));
      const Verdict truth = direct_verdict(*specification, claim, claim.steps.size());
      if (truth == Verdict::unknown) continue;
      const ClaimResult result = check_claim(*specification, claim, {.certify = true});
      EXPECT_EQ(result.verdict, truth);
      EXPECT_EQ(fault_of_run(*specification, result), "");
      const std::string& kind = result.certificate.value().kind;
      const verify::Finding finding = verified(*specification, claim, certificate_text(*specification, result));
      EXPECT_TRUE(finding.standing == verify::Standing::verified || kind == "none") << finding.reason;
      if (result.decided_at < claim.steps.size()) ++counts[result.analysis.steps.back().rule];
      ++counts[kind];
    }
  });
  for (const char* way : {"per-action rule", "deadlock rule", "shortened"}) EXPECT_GT(counts[way], 40) << way;
}

// The first claim has a verdict that changes, and the named condition is all that stops it.
void expect_needed(const std::string& text, const std::string& name) {
  std::optional<Specification> specification = load_random(text);
  ASSERT_TRUE(specification);
  const Claim& claim = specification->claims.front();
  const ClaimResult result = check_claim(*specification, claim, {});
  EXPECT_EQ(result.abstract_verdict, Verdict::holds);
  EXPECT_EQ(result.verdict, Verdict::fails);
  for (const Condition& condition : result.analysis.steps.front().conditions)
    EXPECT_EQ(condition.blocks_holds, condition.name == name) << condition.name;

  Claim abstract = claim;
  abstract.steps.clear();
  nlohmann::json forged =
      nlohmann::json::parse(certificate_text(*specification, check_claim(*specification, abstract, {.certify = true})));
  forged["claims"][0]["fingerprint"] = verify::fingerprint(specification->store, claim);
  EXPECT_THAT(verified(*specification, claim, forged.dump()).reason, testing::HasSubstr("does not carry"));
}

TEST(Loops, ACopyThatHasGoneRoundMayTakeAFreshPartner) {
  expect_needed(
      "check c: (fix(x = a; c; b; x) ||| (a; b)) ||{a, b} (fix(x = c; (a + c); x) ||| (a; a; b)) deadlock free "
      "refined by [a ~> fix(z = n; s + m; w; z)]",
      "keeps_partners");
}

TEST(Loops, CopiesMayChangePartnersWhereALoopIsChosen) {
  expect_needed(
      "check c: (a ||| a ||| a) ||{a} (a ||| a ||| a) deadlock free "
      "refined by [a ~> p; (fix(x = u; x + v) + fix(y = w; y + z))]",
      "keeps_partners");
}

TEST(Loops, ADistinctLoopCanBeAmbiguous) {
  expect_needed("check c: (a + b) ||| (a + c) |= [a](<b>true || <c>true) refined by [a ~> fix(z = u; (v + w; z))]",
                "unambiguous");
}

TEST(Loops, AFormulaThatPromisesProgressDoesNotIgnoreALoop) {
  std::optional<Specification> specification = load_random(
      "proc P = b; a; c; P\nstep S = [a ~> fix(z = u; (v + w; z))]\n"
      "refute certain: P[S] |= [true* . b] mu X. <true>true && [!c]X\ncheck possible: P[S] |= [true* . b]<true* . "
      "c>true\n");
  ASSERT_TRUE(specification);
  for (const Claim& claim : specification->claims) {
    Budget budget;
    const BodyOutcome body = shorten(specification->store, claim, 0, claim.formula, budget).bodies.at(0);
    std::vector<std::string> obstacles;
    for (const Condition& condition : body.obstacles) obstacles.emplace_back(condition.name);
    EXPECT_EQ(obstacles,
              claim.name == "certain" ? std::vector<std::string>{"loop_ignored"} : std::vector<std::string>{});
    EXPECT_TRUE(check_claim(*specification, claim, {}).as_expected()) << claim.name;
  }
}

}  // namespace
}  // namespace ssar
