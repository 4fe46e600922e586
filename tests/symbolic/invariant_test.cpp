// What the symbolic engine certifies, the checker accepts; and no change to the evidence makes it accept a lie.

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>

#include "engine/registry.h"
#include "kernel/alphabet.h"
#include "samples.h"
#include "support/naive.h"
#include "verify/checkers.h"

namespace ssar::symbolic {
namespace {

bool accepts(Store& store, const Claim& claim, Verdict verdict, const nlohmann::json& evidence) {
  Budget budget;
  try {
    verify::check_invariant({store, claim, {}, claim.process, claim.formula, verdict, budget}, evidence);
    return true;
  } catch (const verify::Rejected&) {
    return false;
  } catch (const std::out_of_range&) {
    return false;
  } catch (const nlohmann::json::exception&) {
    return false;
  }
}

Decision certified(Specification& specification, const Claim& claim) {
  Budget budget;
  return kSymbolicEngine.decide({specification, claim, {.certify = true}, budget, 0, claim.process, claim.formula});
}

// A copy of the formula with one random change, so that the evidence for one nearly fits the other.
FormulaId near_miss(Store& store, RandomTerms& random, FormulaId formula, FormulaId changed,
                    std::map<FormulaId, FormulaId>& copies) {
  Formulas& formulas = store.formulas;
  if (copies.contains(formula)) return copies.at(formula);
  const Formula node = formulas[formula];
  const bool flips = formula == changed;
  const auto copy = [&](FormulaId part) { return near_miss(store, random, part, changed, copies); };
  if (node.kind == FormulaKind::variable) {
    const Variable original = formulas.equation(formula);
    const bool is_least = (original.fixpoint == Fixpoint::least) != flips;
    const VariableId variable =
        formulas.declare("Y", is_least ? Fixpoint::least : Fixpoint::greatest, {}, original.rank);
    copies[formula] = formulas.variable(variable);
    formulas.define(variable, copy(original.body.value()));
    return copies.at(formula);
  }
  if (node.is_modality()) {
    const FormulaId then = copy(node.operand());
    const Labels labels = flips && random.one_in(2) ? Labels{random.set()} : node.labels;
    const bool is_box = (node.kind == FormulaKind::box) != (flips && labels == node.labels);
    return copies[formula] = is_box ? formulas.box(labels, then) : formulas.diamond(labels, then);
  }
  if (!node.is_junction()) return copies[formula] = flips ? id_at<FormulaId>(random.below(4)) : formula;
  std::vector<FormulaId> operands = formulas.children(formula);
  for (FormulaId& operand : operands) operand = copy(operand);
  const bool is_all = (node.kind == FormulaKind::conjunction) != flips;
  return copies[formula] = is_all ? formulas.conjunction(operands) : formulas.disjunction(operands);
}

TEST(Invariants, ShowTheTrueVerdictOfAFormulaAndNoOther) {
  std::size_t accepted = 0;
  std::size_t lies = 0;
  for_each_seed(1500, [&](unsigned seed) {
    Specification specification;
    Store& store = specification.store;
    RandomTerms random(store, seed);
    Claim claim{.process = random_network(store, random)};
    const std::optional<Graph> plain = plain_graph(store, claim.process, 100);
    if (!plain) return;
    claim.formula = random_question(store, random, claim.process);
    const Decision decision = certified(specification, claim);
    if (decision.certificate.value().kind != "invariant") return;
    const auto evidence = nlohmann::json::parse(decision.certificate->json);
    ASSERT_TRUE(accepts(store, claim, decision.verdict, evidence));
    ASSERT_FALSE(accepts(store, claim, verdict_of(decision.verdict == Verdict::fails), evidence));
    ++accepted;
    for (const FormulaId part : subformulas(store.formulas, claim.formula)) {
      std::map<FormulaId, FormulaId> copies;
      Claim other = claim;
      other.formula = near_miss(store, random, claim.formula, part, copies);
      if (verdict_of(naive_holds(store, *plain, other.formula)) == decision.verdict) continue;
      ++lies;
      ASSERT_FALSE(accepts(store, other, decision.verdict, evidence));
    }
  });
  EXPECT_GT(accepted, 200U);
  EXPECT_GT(lies, 200U);
}

// The evidence for `nu X. [true]X` has the reachable states, so it is the best try for a process that has a deadlock.
TEST(Invariants, ShowDeadlockFreedomJustWhereItHolds) {
  std::array<std::size_t, 2> counts{};
  for_each_seed(500, [&](unsigned seed) {
    Specification specification;
    Store& store = specification.store;
    RandomTerms random(store, seed);
    Claim claim{.process = random_network(store, random)};
    const std::optional<Graph> plain = plain_graph(store, claim.process, 100);
    if (!plain) return;
    const VariableId always = store.formulas.declare("X", Fixpoint::greatest);
    claim.formula = store.formulas.variable(always);
    store.formulas.define(always, store.formulas.box({alphabet(store, claim.process)}, claim.formula));
    const Certificate certificate = certified(specification, claim).certificate.value();
    if (certificate.kind != "invariant") return;
    const auto evidence = nlohmann::json::parse(certificate.json);
    claim.kind = ClaimKind::deadlock_free;
    const bool is_free = naive_deadlock_free(*plain);
    ++counts[is_free ? 1 : 0];
    ASSERT_EQ(accepts(store, claim, Verdict::holds, evidence), is_free);
    for (int round = 0; !is_free && round < 6; ++round) {
      nlohmann::json cut = evidence;
      nlohmann::json& list = round % 2 == 0 ? cut["nodes"][random.below(cut["nodes"].size())]
                                            : cut["components"][random.below(cut["components"].size())]["states"];
      for (int times = round % 2; times < 2 && !list.empty(); ++times) list.erase(list.size() - 1);
      ASSERT_FALSE(accepts(store, claim, Verdict::holds, cut));
    }
  });
  EXPECT_GT(std::ranges::min(counts), 50U);
}

}  // namespace
}  // namespace ssar::symbolic
