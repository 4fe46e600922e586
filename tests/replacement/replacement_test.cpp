#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>
#include <nlohmann/json.hpp>
#include <set>

#include "base/statistics.h"
#include "carry/analysis.h"
#include "carry/replacement/comparison.h"
#include "carry/replacement/judge.h"
#include "check/check.h"
#include "kernel/refine/reduce.h"
#include "random_text.h"
#include "replay/replay.h"
#include "verify/fingerprint.h"
#include "verify/steps/waiting.h"

namespace ssar {
namespace {

using testing::IsSupersetOf;

std::string claims_about(RandomText& random, const std::string& steps) {
  std::string text = fmt::format(
      "check deadlock: Sys deadlock free refined by {0}\ncheck divergence: Sys[{0}] divergence free\n", steps);
  for (int count = 0; count < 6; ++count)
    text += fmt::format("check f{}: Sys |= {} refined by {}\n", count, random.formula(), steps);
  const std::string relation =
      random.any_of({"[T=", "[F=", "[FD=", "weakly bisimilar", "branching bisimilar", "bisimilar", "simulates"});
  const std::string other = random.one_in(2) ? "Sys" : random.sequential();
  return text + fmt::format("check left: Sys[{0}] {1} {2}\ncheck right: {2} {1} Sys[{0}]\n", steps, relation, other);
}

std::string one_replacement(unsigned seed) {
  RandomText random(seed);
  const auto [old_one, new_one] = random.old_and_new();
  const std::string system =
      random.network(random.one_in(5) ? std::vector<std::string>{"Old", "Old"} : std::vector<std::string>{"Old"});
  return fmt::format("proc Old = {}\nproc New = {}\nproc Sys = {}\nstep S = [Old := New]\n", old_one, new_one, system) +
         claims_about(random, "S");
}

// Two components, one of which is replaced again inside its new self, and perhaps a substitution anywhere.
std::string chain_of_replacements(unsigned seed) {
  RandomText random(seed);
  const auto first = random.old_and_new();
  const auto second = random.old_and_new();
  std::vector<std::string> steps{"[P := hide {d} in (Part ||| 0)]", "[Q := NewQ]", "[Part := NewP]"};
  if (random.one_in(2)) std::swap(steps[0], steps[1]);
  if (random.one_in(2)) {
    steps.insert(steps.begin() + static_cast<std::ptrdiff_t>(random.below(4)),
                 random.any_of({"[c ~> u; v]", "[c ~> u; b]", "[d ~> u; v]", "[c ~> fix(z = u; (v + w; z))]"}));
  }
  std::string text =
      fmt::format("act d\nproc P = {0}\nproc Part = {1}{0}\nproc NewP = {2}\nproc Q = {3}\nproc NewQ = {4}\n",
                  first.first, random.one_in(2) ? "d; " : "", first.second, second.first, second.second);
  text += fmt::format("proc Sys = {}\nstep S = {}\n", random.network({"P", "Q"}), fmt::join(steps, ""));
  return text + claims_about(random, "S") + "check own: Sys[S] |= [true* . a]<true* . b>true\n";
}

void for_each_claim(unsigned seeds, std::string (*make)(unsigned),
                    const std::function<void(Specification&, const Claim&)>& visit) {
  for_each_seed(seeds, [&](unsigned seed) {
    const std::string text = make(seed);
    std::optional<Specification> specification = load_random(text);
    if (!specification) return;
    for (const Claim& claim : specification->claims) {
      SCOPED_TRACE(fmt::format("seed {}, claim {}:\n{}", seed, claim.name, text));
      visit(*specification, claim);
    }
  });
}

std::string row_of(const Claim& claim) {
  return claim.kind == ClaimKind::satisfies         ? "formula"
         : claim.kind == ClaimKind::deadlock_free   ? "deadlock"
         : claim.kind == ClaimKind::divergence_free ? "divergence"
                                                    : "relation";
}

TEST(Replacement, ACarriedVerdictIsThatOfTheRefinedSystem) {
  std::set<std::string> rows;
  for_each_claim(600, one_replacement, [&](Specification& specification, const Claim& claim) {
    Budget budget;
    const StepAnalysis step = analyse(specification.store, claim, budget).steps.at(0);
    if (!step.carries_holds && !step.carries_fails) return;
    const Verdict before = direct_verdict(specification, claim, 0);
    if (before == Verdict::unknown || !step.carries(before)) return;
    const Verdict after = direct_verdict(specification, claim, 1);
    if (after == Verdict::unknown) return;
    EXPECT_EQ(after, before) << step.rule;
    rows.insert(fmt::format("{} {} by {}", row_of(claim), name_of(before), step.rule));
  });
  for (const char* verdict : {"holds", "fails"}) {
    for (const char* row : {"formula {} by bisimilarity", "formula {} by branching bisimilarity",
                            "formula {} by branching bisimilarity with divergence", "formula {} by trace refinement",
                            "formula {} by failures refinement", "deadlock {} by failures refinement",
                            "deadlock {} by branching bisimilarity with divergence",
                            "divergence {} by branching bisimilarity with divergence",
                            "relation {} by branching bisimilarity", "relation {} by trace refinement"}) {
      EXPECT_THAT(rows, testing::Contains(fmt::format(fmt::runtime(row), verdict)));
    }
  }
}

// Where the verdict changes though all but one of a row's likenesses hold, a rule without that one would be wrong.
TEST(Replacement, EachLikenessIsNeeded) {
  using enum Likeness;
  std::set<std::string> needed;
  // Two cases are too rare to leave to chance.
  const auto make = [](unsigned seed) -> std::string {
    if (seed == 0) return "proc Old = a; b\nproc New = a; tau; b\ncheck c: Old |= <a><b>true refined by [Old := New]";
    if (seed == 1) return "proc Old = a; STOP\ncheck c: Old deadlock free refined by [Old := a; fix(w = tau; w)]";
    return one_replacement(seed);
  };
  for_each_claim(900, make, [&](Specification& specification, const Claim& claim) {
    Store& store = specification.store;
    Budget budget;
    const JudgedReplacement judged = judge_replacements(store, claim, 0, budget).at(0);
    if (judged.holds.by && judged.fails.by) return;
    const Verdict before = direct_verdict(specification, claim, 0);
    if (before == Verdict::unknown || direct_verdict(specification, claim, 1) != verdict_of(before == Verdict::fails))
      return;
    ComponentComparison comparison(store, judged.replaced.at(0), claim.steps[0].body, budget);
    const Prerequisites wanted = prerequisites_of(store, claim, claim.formula, claim.steps[0].on_other, before, budget);
    const auto note = [&](const std::string& what) { needed.insert(row_of(claim) + ": " + what); };
    const auto lacks = [&](Likeness likeness) { return !comparison.holds(likeness); };
    if (!lacks(no_new_divergence) && !lacks(no_lost_divergence))
      return note(wanted.of_branching ? "tau_passes" : "tau_ignored");
    for (const Likeness likeness : wanted.of_branching.value_or(Likenesses{})) {
      const bool has_weaker =
          likeness == branching_bisimilar ? !lacks(no_new_trace) && !lacks(no_lost_trace) : !lacks(branching_bisimilar);
      if (lacks(likeness) && has_weaker) note(name_of(likeness));
    }
    for (const Likeness likeness : wanted.of_csp.value_or(Likenesses{})) {
      // A refinement of failures has one of traces below it, and one of traces the reverse beside it.
      const Likeness weaker = likeness == no_new_failure || likeness == no_lost_trace ? no_new_trace : no_lost_trace;
      if (lacks(likeness) && !lacks(weaker)) note(name_of(likeness));
    }
  });
  EXPECT_THAT(needed,
              IsSupersetOf({"formula: tau_ignored", "formula: tau_passes", "formula: branching_bisimilar",
                            "formula: no_new_divergence", "formula: no_lost_divergence", "formula: no_new_trace",
                            "formula: no_lost_trace", "formula: no_new_failure", "formula: no_lost_failure",
                            "deadlock: no_new_divergence", "deadlock: no_lost_divergence", "deadlock: no_new_failure",
                            "deadlock: no_lost_failure", "divergence: no_new_divergence",
                            "divergence: no_lost_divergence", "relation: tau_ignored", "relation: branching_bisimilar",
                            "relation: no_new_trace", "relation: no_lost_trace"}));
}

TEST(Replacement, TheRelationsOfClaimsWouldMissTermination) {
  std::optional<Specification> specification = load_random(
      "proc Old = a\nproc New = a; STOP\ncheck alike: Old bisimilar New\n"
      "refute stuck: (Old ||| b) deadlock free refined by [Old := New]\n"
      "refute ends: (Old ||| b) |= <true*>terminated refined by [Old := New]\n"
      "proc Spins = a; fix(x = tau; x + tau)\nrefute spins: Old[Old := Spins] divergence free\n"
      "refute never: (New ||| b) |= [true*]!terminated refined by [New := Old]\n");
  ASSERT_TRUE(specification);
  for (const Claim& claim : specification->claims) {
    const ClaimResult result = check_claim(*specification, claim, {});
    EXPECT_TRUE(result.as_expected()) << claim.name;
    EXPECT_EQ(result.abstract_verdict, Verdict::holds) << claim.name;
  }
}

void expect_right_result(Specification& specification, const Claim& claim, std::map<std::string, int>& counts) {
  const Verdict truth = direct_verdict(specification, claim, claim.steps.size());
  if (truth == Verdict::unknown) return;
  const ClaimResult result = check_claim(specification, claim, {.certify = true});
  EXPECT_EQ(result.verdict, truth);
  EXPECT_EQ(fault_of_run(specification, result), "");
  const verify::Finding finding = verified(specification, claim, certificate_text(specification, result));
  EXPECT_EQ(finding.standing, verify::Standing::verified) << finding.reason;
  ++counts[result.certificate.value().kind];
  if (result.abstract_trace) ++counts[result.trace->loop.empty() ? "lifted run" : "lifted lasso"];
}

TEST(Replacement, RunsAreLiftedAndCertificatesVerify) {
  std::map<std::string, int> counts;
  for_each_claim(200, one_replacement, [&](Specification& specification, const Claim& claim) {
    expect_right_result(specification, claim, counts);
  });
  for (const char* kind : {"replaced", "lifted run", "lifted lasso"}) EXPECT_GT(counts[kind], 10) << kind;
}

TEST(Replacement, ChainsHaveTheVerdictOfTheirLastLevel) {
  std::map<std::string, int> counts;
  for_each_claim(150, chain_of_replacements, [&](Specification& specification, const Claim& claim) {
    expect_right_result(specification, claim, counts);
  });
  for (const char* kind : {"replaced", "postponed", "lifted run"}) EXPECT_GT(counts[kind], 10) << kind;
}

TEST(Replacement, ALiftedRunStillBreaksASafetyFormula) {
  int lifted = 0;
  const auto make = [](unsigned seed) {
    const std::string text = one_replacement(seed);
    return text.substr(0, text.find("check")) +
           "check c: Sys |= [true* . a . (!b)* . c]false refined by S\n"
           "check d: Sys |= [true* . a . true*](<true>true || terminated) refined by S\n";
  };
  for_each_claim(400, make, [&](Specification& specification, const Claim& claim) {
    const ClaimResult result = check_claim(specification, claim, {});
    if (!result.abstract_trace) return;
    Stepper stepper(specification.store, {});
    const ProcId refined = refine_process(specification.store, claim.process, claim.steps, stepper.budget());
    EXPECT_TRUE(replay_trace(stepper, refined, result.trace.value(), {Purpose::Kind::formula, claim.formula}));
    ++lifted;
  });
  EXPECT_GT(lifted, 40);
}

TEST(Replacement, TheCheckerAsksOfAFormulaWhatTheAnalyserDoes) {
  for_each_claim(300, one_replacement, [&](Specification& specification, const Claim& claim) {
    if (claim.kind != ClaimKind::satisfies) return;
    Store& store = specification.store;
    Budget budget;
    for (const Verdict verdict : {Verdict::holds, Verdict::fails}) {
      const Prerequisites ours = prerequisites_of(store, claim, claim.formula, false, verdict, budget);
      const verify::Needs theirs = verify::needs_of_formula(
          store, verdict == Verdict::holds ? claim.formula : negate(store.formulas, claim.formula), budget);
      ASSERT_EQ(ours.of_branching.has_value(), theirs.ignores_tau);
      if (!theirs.ignores_tau) continue;
      EXPECT_EQ(std::ranges::count(*ours.of_branching, Likeness::no_new_divergence) > 0, theirs.divergences.none_new);
      EXPECT_EQ(std::ranges::count(*ours.of_branching, Likeness::no_lost_divergence) > 0, theirs.divergences.none_lost);
      std::optional<std::set<std::string>> names;
      if (ours.of_csp) names.emplace();
      for (const Likeness likeness : ours.of_csp.value_or(Likenesses{})) names->insert(name_of(likeness));
      EXPECT_EQ(names, theirs.refinements);
    }
  });
}

// Sound evidence for level 0, with sound evidence of what likeness there is, for a verdict that changes.
TEST(Replacement, NoCertificateCarriesAVerdictThatChanges) {
  int forged = 0;
  for_each_claim(300, one_replacement, [&](Specification& specification, const Claim& claim) {
    if (claim.kind > ClaimKind::divergence_free) return;
    const Verdict before = direct_verdict(specification, claim, 0);
    if (before == Verdict::unknown || direct_verdict(specification, claim, 1) != verdict_of(before == Verdict::fails))
      return;
    Claim abstract = claim;
    abstract.steps.clear();
    const ClaimResult of_level = check_claim(specification, abstract, {.certify = true});
    nlohmann::json document = nlohmann::json::parse(certificate_text(specification, of_level));
    nlohmann::json& entry = document["claims"][0];
    entry["fingerprint"] = verify::fingerprint(specification.store, claim);
    const nlohmann::json plain = entry;
    EXPECT_EQ(verified(specification, claim, document.dump()).standing, verify::Standing::rejected);
    for (const Claim& donor : specification.claims) {
      const Certificate given = check_claim(specification, donor, {.certify = true}).certificate.value();
      if (given.kind != "replaced") continue;
      entry["kind"] = "replaced";
      entry["evidence"] = {{"components", nlohmann::json::parse(given.json)["components"]},
                           {"kind", plain["kind"]},
                           {"evidence", plain["evidence"]}};
      EXPECT_EQ(verified(specification, claim, document.dump()).standing, verify::Standing::rejected) << donor.name;
      ++forged;
    }
  });
  EXPECT_GT(forged, 100);
}

TEST(Replacement, ComponentsThatDifferOnlyInTheirLabelsAreComparedOnce) {
  std::optional<Specification> specification = load_random(
      "proc Old(i: 1..6) = p(i); q(i); p(i); Old(i)\n"
      "proc New(i: 1..6) = p(i); tau; q(if i == 6 then 0 else i); tau; tau; p(i); New(i)\n"
      "proc Sys = ||| i in 1..6 . Old(i)\nstep S = [Old(i) := New(i) for i in 1..6]\n"
      "check one: Sys deadlock free refined by S\ncheck two: Sys |= [true* . q(0)]false refined by S\n");
  ASSERT_TRUE(specification);
  const PhaseRecorder recorder;
  Budget budget;
  for (const Claim& claim : specification->claims) {
    const Analysis analysis = analyse(specification->store, claim, budget);
    for (std::size_t at = 0; at < 6; ++at) EXPECT_EQ(analysis.steps[at].carries_holds, at < 5) << at;
  }
  const auto phase = std::ranges::find(recorder.phases(), "compare components", &PhaseRecord::name);
  ASSERT_NE(phase, recorder.phases().end());
  EXPECT_EQ(phase->calls, 2);
}

}  // namespace
}  // namespace ssar
