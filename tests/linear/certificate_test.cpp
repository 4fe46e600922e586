#include "engine/linear/certificate.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "linear/random_claims.h"
#include "support/random.h"
#include "verify/checkers.h"

namespace ssar {
namespace {

struct Certified {
  bool holds = false;
  nlohmann::json evidence;
};

Certified certify_claim(Specification& specification, const Claim& claim) {
  Budget budget;
  const auto space = make_term_space(specification.store, claim.process, budget);
  linear::Checker checker(specification.store, *space, claim.fairness, budget);
  const bool holds = checker.decide(claim.formula);
  return {holds, nlohmann::json::parse(write_certificate(specification.store, *space, checker, claim.formula, budget))};
}

// Empty if the evidence is accepted.
std::string objection(Specification& specification, const Claim& claim, bool holds, const nlohmann::json& evidence) {
  Budget budget;
  try {
    verify::check_linear(
        {specification.store, claim, specification.claims, claim.process, claim.formula, verdict_of(holds), budget},
        evidence);
    return "";
  } catch (const verify::Rejected& rejection) {
    return rejection.what();
  }
}

TEST(LinearCertificate, ShowsItsVerdictAndNotTheOther) {
  for_each_seed(600, [&](unsigned seed) {
    RandomClaims random(seed);
    std::string text =
        random.system({.states = 2 + random.below(seed % 5 == 0 ? 60 : 5), .actions = {"a", "b", "tau"}});
    text += "check c: S0 |= ";
    text += seed % 2 == 0 ? random.state_formula(4) : fmt::format("allruns({})", random.alternating_path());
    const std::string assumptions = random.assumptions();
    text += assumptions + (seed % 7 != 0 ? "" : assumptions.empty() ? " assuming progress" : ", progress");
    Specification specification = load_claims(text);
    const Claim& claim = specification.claims.at(0);
    const auto [holds, evidence] = certify_claim(specification, claim);
    ASSERT_EQ(objection(specification, claim, holds, evidence), "") << text;
    ASSERT_NE(objection(specification, claim, !holds, evidence), "") << text;
  });
}

// The other claim has the same shape, so the evidence fits it in every way but the one that counts.
TEST(LinearCertificate, DoesNotCarryOverToAClaimWithAnotherVerdict) {
  unsigned differing = 0;
  for_each_seed(600, [&](unsigned seed) {
    RandomClaims random(seed);
    const std::string system = random.system();
    const std::string path = seed % 2 == 0 ? random.path() : random.alternating_path();
    const std::string assumptions = random.assumptions();
    std::string twisted = path;
    const std::size_t binder = twisted.find("u ", random.below(twisted.size() / 4 + 1));
    if (binder != std::string::npos) twisted[binder - 1] = twisted[binder - 1] == 'm' ? 'n' : 'm';
    const std::string text = fmt::format("{}check c: S0 |= allruns({}){}\ncheck d: S0 |= allruns({}){}", system, path,
                                         assumptions, twisted, seed % 3 == 0 ? random.assumptions() : assumptions);
    Specification specification = load_claims(text);
    const Claim& other = specification.claims.at(1);
    const auto [holds, evidence] = certify_claim(specification, specification.claims.at(0));
    if (certify_claim(specification, other).holds == holds) return;
    ++differing;
    ASSERT_NE(objection(specification, other, holds, evidence), "") << text;
  });
  EXPECT_GT(differing, 30);
}

// Each of these makes the automaton accept less. They touch all states or just one.
void forge(RandomClaims& random, nlohmann::json& entry) {
  const std::size_t form = random.below(7);
  nlohmann::json& states = entry["automaton"];
  const std::size_t slots = entry["slots"].size();
  const std::size_t slot = random.below(slots + 1);
  const std::size_t chosen = random.below(2 * states.size());
  for (std::size_t at = 0; at < states.size(); ++at) {
    if (chosen < states.size() && chosen != at) continue;
    for (nlohmann::json& watch : states[at]["watches"]) watch[2] = watch[2].get<bool>() || form == 0;
    for (nlohmann::json& letter : states[at]["letters"]) {
      nlohmann::json& transitions = letter["transitions"];
      if (form == 1 && !transitions.empty()) transitions.erase(random.below(transitions.size()));
      for (nlohmann::json& transition : transitions) {
        if (form == 2) transition[0] = random.below(states.size());
        if (form >= 3 && form <= 5 && slot < slots) transition[1].push_back(slot);
        if (form >= 5) transition[2] = nlohmann::json::array();
      }
    }
  }
}

// Under assumptions that no run meets, the evidence for `holds` has the whole automaton, also of a claim that fails.
TEST(LinearCertificate, NoForgedAutomatonHidesARun) {
  std::set<std::string> objections;
  for_each_seed(200, [&](unsigned seed) {
    RandomClaims random(seed);
    std::string text = random.system();
    text += fmt::format("check c: S0 |= allruns({0}) assuming often true => often false\ncheck d: S0 |= allruns({0})",
                        seed % 2 == 0 ? random.path() : random.alternating_path());
    Specification specification = load_claims(text);
    const Claim& failing = specification.claims.at(1);
    if (certify_claim(specification, failing).holds) return;
    const nlohmann::json honest = certify_claim(specification, specification.claims.at(0)).evidence;
    for (int attempt = 0; attempt < 20; ++attempt) {
      nlohmann::json forged = honest;
      for (int change = 0; change < attempt % 3; ++change) forge(random, forged["quantifiers"][0]);
      const std::string said = objection(specification, failing, true, forged);
      ASSERT_NE(said, "") << text << "\n" << forged;
      objections.insert(said);
    }
  });
  EXPECT_THAT(objections, testing::IsSupersetOf(
                              {testing::HasSubstr("accepts a fair run"), testing::HasSubstr("no sound transition")}));
}

std::string objection_to_run(const std::string& assumptions, const char* steps) {
  Specification specification =
      load_claims("proc P = a.P + b.Q  proc Q = b.Q  check c: P |= someruns(<a>true)" + assumptions);
  const std::string evidence = fmt::format(
      R"({{"states":[[0,1,"b"]],"quantifiers":[{{"formula":0,"steps":{},"runs":[0],"no_run":[]}}]}})", steps);
  return objection(specification, specification.claims.at(0), true, nlohmann::json::parse(evidence));
}

TEST(LinearCertificate, ARunMustBeRealAndFairAndSatisfyTheFormula) {
  EXPECT_EQ(objection_to_run("", R"([[0,"a",0]])"), "");
  EXPECT_EQ(objection_to_run(" assuming weak {b}", R"([[0,"a",1],[0]])"), "");
  EXPECT_EQ(objection_to_run("", R"([[0,"a",1],[1,"b",1]])"), "a run takes a move `a` that the process does not have");
  EXPECT_EQ(objection_to_run("", R"([[0,"a",1],[0,null,1]])"), "a run takes a move `_` that the process does not have");
  EXPECT_EQ(objection_to_run("", R"([[0,"b",1],[1,"b",1]])"), "a run is not shown to satisfy its path formula");
  EXPECT_EQ(objection_to_run("", "[[0]]"), "a run is not shown to satisfy its path formula");
  EXPECT_EQ(objection_to_run(" assuming weak {a}, weak {b}", R"([[0,"a",0]])"),
            "the loop of a run does not meet assumption 2");
  EXPECT_EQ(objection_to_run(" assuming often true => often false", R"([[0,"a",1],[0]])"),
            "a run breaks off where no fair way to go on may exist");
}

}  // namespace
}  // namespace ssar
