#include <gmock/gmock.h>

#include <array>
#include <map>
#include <nlohmann/json.hpp>

#include "certified.h"
#include "elaborate/load.h"
#include "support/random.h"
#include "verify/fingerprint.h"

namespace ssar {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using verify::Finding;
using verify::Standing;

ClaimForm form_for(unsigned seed) {
  return seed % 5 == 0 ? ClaimForm::deadlock : seed % 5 < 3 ? ClaimForm::own_steps : ClaimForm::shared_steps;
}

// Each document that differs from the given one in one place.
std::vector<json> mutants_of(const json& document) {
  std::vector<json> mutants;
  if (document.is_number()) mutants = {document.get<std::int64_t>() + 1, document.get<std::int64_t>() - 1};
  if (document.is_string()) mutants = {document == "holds" ? "fails" : "holds"};
  if (!document.is_structured()) return mutants;
  for (const auto& item : document.items()) {
    const json::json_pointer place = json::json_pointer() / item.key();
    for (json& changed : mutants_of(item.value())) mutants.emplace_back(document)[place] = std::move(changed);
    json& shorter = mutants.emplace_back(document);
    document.is_array() ? shorter.erase(std::stoul(item.key())) : static_cast<void>(shorter.erase(item.key()));
  }
  return mutants;
}

// The certificate of one model, passed off as that of another.
Finding with_borrowed_evidence(const std::string& lender, const std::string& borrower, CheckOptions options = {}) {
  json document = json::parse(certificate_of(lender, std::move(options)));
  Specification specification = loaded(borrower);
  document["claims"][0]["fingerprint"] = verify::fingerprint(specification.store, specification.claims.front());
  return finding_for(specification, document.dump());
}

TEST(Certificate, EveryVerdictOfARandomClaimIsVerified) {
  std::map<std::pair<std::string, Verdict>, int> seen;
  for_each_seed(1500, [&](unsigned seed) {
    const auto text = random_claim(seed, form_for(seed));
    if (!text) return;
    Specification specification = loaded(*text);
    const Mode mode = seed % 3 == 0 ? Mode::direct : Mode::most_abstract;
    const Finding finding = finding_for(specification, certificate_of(*text, {.mode = mode}));
    EXPECT_EQ(finding.standing, Standing::verified) << finding.reason << '\n' << *text;
    EXPECT_EQ(finding.verdict, true_verdict(specification)) << seed << '\n' << *text;
    ++seen[{finding.kind, finding.verdict}];
  });
  for (const char* kind : {"game", "deadlock", "shortened"}) {
    for (const Verdict verdict : {Verdict::holds, Verdict::fails}) EXPECT_GT((seen[{kind, verdict}]), 20) << kind;
  }
}

TEST(Certificate, NoMutantIsAcceptedForTheWrongVerdict) {
  int rejected = 0;
  int accepted = 0;
  for_each_seed(100, [&](unsigned seed) {
    const auto text = random_claim(seed, form_for(seed));
    const std::string certificate = text ? certificate_of(*text) : "";
    if (!text || certificate.size() > 450) return;
    Specification specification = loaded(*text);
    const auto truth = true_verdict(specification);
    json flipped = json::parse(certificate);
    flipped["claims"][0]["verdict"] = truth == Verdict::holds ? "fails" : "holds";
    for (const json& mutant : mutants_of(flipped)) {
      const Finding finding = finding_for(specification, mutant.dump());
      EXPECT_TRUE(finding.standing != Standing::verified || finding.verdict == truth) << *text << mutant;
    }
    for (const json& mutant : mutants_of(json::parse(certificate))) {
      ++(finding_for(specification, mutant.dump()).standing == Standing::verified ? accepted : rejected);
    }
  });
  // Some mutants are other true arguments, such as the same strategy for the next level.
  EXPECT_GT(rejected, 2000);
  EXPECT_LT(accepted, rejected / 20);
}

TEST(Certificate, EvidenceOfANearbyModelShowsNoWrongVerdict) {
  const std::vector<std::pair<std::string, std::string>> edits = {
      {"mu ", "nu "}, {"nu ", "mu "}, {"false", "true"}, {"true", "false"}, {"&&", "||"},
      {"; ", " + "},  {" + ", "; "},  {"b;", "a;"},      {"{a", "{b"},      {"v0", "u0"}};
  int changed = 0;
  for_each_seed(500, [&](unsigned seed) {
    const auto text = random_claim(seed, form_for(seed));
    if (!text) return;
    Specification original = loaded(*text);
    for (const auto& [from, to] : edits) {
      const std::size_t at = text->rfind(from);
      if (at == std::string::npos) continue;
      const std::string edited = std::string(*text).replace(at, from.size(), to);
      Specification nearby = load_text(edited);
      if (has_error(nearby.diagnostics)) continue;
      if (const auto truth = true_verdict(nearby); !truth || truth == true_verdict(original)) continue;
      ++changed;
      EXPECT_EQ(with_borrowed_evidence(*text, edited).standing, Standing::rejected) << *text << edited;
      EXPECT_THAT(finding_for(nearby, certificate_of(*text)).reason, HasSubstr("the model has changed"));
    }
  });
  EXPECT_GT(changed, 150);
}

TEST(Certificate, SaysWhereTheArgumentBreaks) {
  const std::vector<std::array<std::string, 3>> cases = {
      {"fix(x = a; x) |= nu X. <a>X", "fix(x = a; x) |= mu X. <a>X",
       "at position 0 of the strategy, a least fixed point is unfolded for ever"},
      {"fix(x = a; b; x) |= nu X. mu Y. <a>X || <b>Y", "fix(x = a; b; x) |= mu X. nu Y. <a>X || <b>Y",
       "a least fixed point is unfolded for ever"},
      {"a; b |= [a]<b>true", "(a; b) + (a; c) |= [a]<b>true", "an option of the loser has no answer"},
      {"a |= <a>terminated", "a; STOP |= <a>terminated", "the formula is false there"},
      {"a + b |= <a>true", "a + (b; b) |= <b>true", "the choice is not among the options"},
      {"a deadlock free", "a; STOP deadlock free", "state 1 is a deadlock"},
      {"a deadlock free", "a; b deadlock free", "b leads from state 1 to one that is not listed"},
      {"a; STOP deadlock free", "a deadlock free", "the last state is no deadlock"},
      {"a deadlock free", "a |= false", "the claim is not about deadlocks"},
      {"a |= true", "STOP deadlock free", "a strategy shows nothing of this kind of claim"},
      {"a; c |= [a]<c>true", "a; c |= [a]<c>true refined by [a ~> u + (u; v)]", "step 1 (a): a is not genuine"},
      {"(a; c) ||| (a; d) |= [a](<c>true || <d>true)",
       "(a; c) ||| (a; d) |= [a](<c>true || <d>true) refined by [a ~> u; u]", "a is not genuine"},
      {"a ||{u} 0 deadlock free refined by [a ~> v]", "a ||{u} 0 deadlock free refined by [a ~> v; u]",
       "the body is not private"},
      {"(a; c)[a ~> u; v] |= [true* . u . true* . u]false", "(a; c)[a ~> u; v] |= [true* . v . true* . u]false",
       "the body of a cannot be cut: the formula does not ignore it"}};
  for (const auto& [lender, borrower, reason] : cases) {
    const std::string start = "act u, v, w\ncheck it: ";
    const Finding finding = with_borrowed_evidence(start + lender, start + borrower);
    EXPECT_EQ(finding.standing, Standing::rejected) << borrower;
    EXPECT_THAT(finding.reason, HasSubstr(reason)) << borrower;
  }
}

constexpr const char* kShortened = "check it: fix(x = a; c; x)[a ~> u; v] |= [true* . c] mu X. <true>true && [!c]X";

TEST(Certificate, EveryTruncationIsRejected) {
  Specification specification = loaded(kShortened);
  const std::string certificate = certificate_of(kShortened);
  ASSERT_EQ(finding_for(specification, certificate).kind, "shortened");
  for (std::size_t length = 0; length <= certificate.rfind('}'); ++length) {
    EXPECT_EQ(finding_for(specification, certificate.substr(0, length)).reason, "it ends too early") << length;
  }
}

TEST(Certificate, AValueOfAnotherShapeIsRejectedAnywhere) {
  const json strangers = json::parse(R"([null, true, -1, 0.5, 18446744073709551615, "x", {"a": [1]}, [[[]]], [null]])");
  for (const char* text : {kShortened, "check it: a; b; STOP deadlock free"}) {
    Specification specification = loaded(text);
    const json document = json::parse(certificate_of(text));
    const json leaves = document.flatten();
    for (const auto& leaf : leaves.items()) {
      for (json::json_pointer place(leaf.key()); !place.empty(); place.pop_back()) {
        for (const json& stranger : strangers) {
          json changed = document;
          changed[place] = stranger;
          EXPECT_EQ(finding_for(specification, changed.dump()).standing, Standing::rejected) << changed;
        }
      }
    }
    EXPECT_EQ(finding_for(specification, std::string(1'000'000, '[')).reason, "its JSON is nested too deeply");
  }
}

TEST(Certificate, SaysWhenALimitLeftItWithoutEvidence) {
  const std::string text = "check it: fix(x = a; (x ||| b)) deadlock free";
  Specification specification = loaded(text);
  const Finding finding = finding_for(specification, certificate_of(text, {.limits = {.max_states = 20}}));
  EXPECT_EQ(finding.standing, Standing::uncovered);
  EXPECT_THAT(finding.reason, HasSubstr("its verdict is unknown"));
}

}  // namespace
}  // namespace ssar
