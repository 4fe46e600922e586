#include <gtest/gtest.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "engine/registry.h"
#include "kernel/alphabet.h"
#include "kernel/rules.h"
#include "support/naive.h"
#include "support/random_terms.h"
#include "verify/checkers.h"

namespace ssar {
namespace {

class TaggedProof : public testing::Test {
 protected:
  Store& store() { return specification_.store; }

  Decision prove(ProcId process, FormulaId formula) {
    const CheckOptions options{.certify = true, .pictures = true};
    return kProofEngine.decide({specification_, claim_, options, budget_, 0, process, formula});
  }

  bool accepts(ProcId process, FormulaId formula, Verdict verdict, const nlohmann::json& evidence) {
    try {
      verify::check_tagged({store(), claim_, {}, process, formula, verdict, budget_}, evidence);
      return true;
    } catch (const verify::Rejected&) {
      return false;
    } catch (const nlohmann::json::exception&) {
      return false;
    }
  }

  ProcId loop_of(ProcId action) {
    const DefinitionId definition = store().processes.declare("Loop");
    const ProcId call = store().processes.call(definition);
    store().processes.define(definition, store().processes.sequence(action, call));
    return call;
  }

  Specification specification_;
  Claim claim_;
  Budget budget_;
};

TEST_F(TaggedProof, ProvesTheRightVerdictAndNoOther) {
  int proofs = 0;
  for_each_seed(1500, [&](unsigned seed) {
    RandomTerms random(store(), seed);
    const ProcId process = random.process({.depth = 3, .ccs = seed % 2 == 0, .product = seed % 5 == 0});
    const auto graph = plain_graph(store(), process, 100);
    if (!graph) return;
    claim_.kind = seed % 4 == 0 ? ClaimKind::deadlock_free : ClaimKind::satisfies;
    const FormulaId formula = random.formula(alphabet(store(), process), {.depth = 5});
    const bool holds = seed % 4 == 0 ? naive_deadlock_free(*graph) : naive_holds(store(), *graph, formula);
    const Decision decision = prove(process, formula);
    ASSERT_EQ(decision.verdict, verdict_of(holds));
    const auto evidence = nlohmann::json::parse(decision.certificate.value().json);
    ASSERT_TRUE(accepts(process, formula, verdict_of(holds), evidence));
    ASSERT_FALSE(accepts(process, formula, verdict_of(!holds), evidence));
    ++proofs;
  });
  EXPECT_GT(proofs, 1000);
}

// Each move of the plain rules has to be a premise of a box, or the checker would accept a wrong proof.
TEST_F(TaggedProof, ABoxHasAPremiseForEachTargetOfThePlainRules) {
  for_each_seed(1500, [&](unsigned seed) {
    RandomTerms random(store(), seed);
    const ProcId process = random.process({.depth = 4, .ccs = seed % 2 == 0, .product = seed % 5 == 0});
    const Labels labels = seed % 3 == 0 ? Labels{alphabet(store(), process)} : store().actions.only(random.action());
    const FormulaId formula = store().formulas.box(labels, FormulaId::truth);
    const auto evidence = nlohmann::json::parse(prove(process, formula).certificate.value().json);
    ASSERT_TRUE(accepts(process, formula, Verdict::holds, evidence));
    std::set<ProcId> targets;
    Budget budget;
    for (const TermMove& move : Rules(store(), budget).moves(process)) {
      if (store().actions.contains(labels, move.action)) targets.insert(move.target);
    }
    const auto axioms = std::ranges::count_if(evidence.at("steps"), [](const auto& step) { return step[0] == "true"; });
    ASSERT_EQ(static_cast<std::size_t>(axioms), targets.size());
  });
}

TEST_F(TaggedProof, RejectsAStepThatLacksAPremiseOrNamesAnotherRule) {
  claim_.kind = ClaimKind::deadlock_free;
  const ProcId one = loop_of(store().processes.action(store().actions.make("a")));
  const ProcId other = loop_of(store().processes.action(store().actions.from_label("'a")));
  const ProcId process = store().processes.ccs(one, other);
  const auto evidence = nlohmann::json::parse(prove(process, FormulaId::truth).certificate.value().json);
  ASSERT_TRUE(accepts(process, FormulaId::truth, Verdict::holds, evidence));
  for (std::size_t at = 0; at < evidence.at("steps").size(); ++at) {
    nlohmann::json changed = evidence;
    changed["steps"][at][0] = "0[]";
    EXPECT_FALSE(accepts(process, FormulaId::truth, Verdict::holds, changed)) << at;
    changed = evidence;
    nlohmann::json& premises = changed["steps"][at][1];
    if (premises.empty()) continue;
    premises[0] = at;
    EXPECT_FALSE(accepts(process, FormulaId::truth, Verdict::holds, changed)) << at;
    premises.erase(0);
    EXPECT_FALSE(accepts(process, FormulaId::truth, Verdict::holds, changed)) << at;
  }
}

TEST_F(TaggedProof, RejectsACycleThroughALeastFixedPoint) {
  const ActionId action = store().actions.make("a");
  const ProcId process = loop_of(store().processes.action(action));
  for (const Fixpoint fixpoint : {Fixpoint::least, Fixpoint::greatest}) {
    const VariableId variable = store().formulas.declare("X", fixpoint);
    const FormulaId formula = store().formulas.variable(variable);
    store().formulas.define(variable, store().formulas.diamond(store().actions.only(action), formula));
    auto evidence = nlohmann::json::parse(R"({"steps": [["ν1", [1]], [".<>", [0], 0]]})");
    if (fixpoint == Fixpoint::least) evidence["steps"][0][0] = "μ";
    EXPECT_EQ(accepts(process, formula, Verdict::holds, evidence), fixpoint == Fixpoint::greatest);
  }
}

}  // namespace
}  // namespace ssar
