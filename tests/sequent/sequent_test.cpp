#include <gmock/gmock.h>

#include <iostream>
#include <nlohmann/json.hpp>

#include "check/check.h"
#include "elaborate/load.h"
#include "engine/proof/sequent/descent.h"
#include "engine/proof/sequent/refute.h"
#include "engine/proof/sequent/search.h"
#include "engine/proof/sequent/write.h"
#include "kernel/alphabet.h"
#include "kernel/print.h"
#include "kernel/sequent_parts.h"
#include "support/naive.h"
#include "support/random_terms.h"
#include "verify/checkers.h"
#include "verify/proofs/sequent_rules.h"

namespace ssar::sequent {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

ProcId random_context(Store& store, RandomTerms& random, const std::vector<ProcId>& holes, int depth) {
  Processes& processes = store.processes;
  if (depth == 0)
    return random.one_in(5) ? random.process({.depth = 1, .ccs = true}) : holes[random.below(holes.size())];
  const ProcId left = random_context(store, random, holes, static_cast<int>(random.below(depth)));
  const ProcId right = random_context(store, random, holes, 0);
  switch (random.below(8)) {
    case 0: return processes.choice({left, right});
    case 1: return processes.sequence(left, right);
    case 2: return processes.hide(random.set(), left);
    case 3: return processes.restrict(random.set(), left);
    case 4:
    case 5: return processes.ccs(left, right);
    default: return processes.parallel(left, random.set(), right);
  }
}

// Two holes, an assumption on each, and a conclusion about a context of them that is often one of the assumptions.
struct RandomSequent {
  explicit RandomSequent(unsigned seed, bool spawning = false) : random(specification.store, seed, {"a", "b"}) {
    Store& store = specification.store;
    Actions& actions = store.actions;
    labels = actions.set({actions.make("a"), actions.make("b"), actions.from_label("'a")});
    Claim claim{.name = "random", .kind = ClaimKind::sequent};
    FormulaId formula = random.formula(labels, {.depth = 3});
    for (const char* name : {"X", "Y"}) {
      holes.push_back(store.processes.hole({name, labels}));
      if (random.one_in(2)) formula = random.formula(labels, {.depth = 3});
      claim.assumptions.push_back({holes.back(), formula});
    }
    ProcId context = random_context(store, random, holes, spawning ? 0 : 2);
    if (spawning) {
      Processes& processes = store.processes;
      const DefinitionId server = processes.declare("Server");
      const ProcId both = processes.ccs(context, processes.call(server));
      processes.define(server, processes.sequence(processes.action(random.action()), both));
      context = processes.call(server);
    }
    claim.conclusions.push_back(
        {context, random.one_in(2) ? formula : random.formula(alphabet(store, context), {.depth = 3})});
    specification.claims.push_back(claim);
  }

  Replacements small_instances() {
    Replacements filling;
    const auto members = specification.store.actions.members(labels);
    for (const ProcId hole : holes) {
      Instance instance{std::vector<Instance::State>(1 + random.below(3))};
      for (auto& state : instance.states) {
        state.terminated = random.one_in(2);
        for (std::size_t count = random.below(3); count > 0; --count) {
          const ActionId action = members[random.below(members.size())];
          state.moves.emplace_back(action, random.below(instance.states.size()));
        }
      }
      filling[hole] = as_process(specification.store, instance, "I");
    }
    return filling;
  }

  bool is_refuted_by(const Replacements& filling) {
    Store& store = specification.store;
    const Claim& claim = specification.claims[0];
    const auto holds = [&](const Assertion& one) {
      return naive_holds(store, plain_graph(store, fill_holes(store, one.process, filling), 5000).value(), one.formula);
    };
    return std::ranges::all_of(claim.assumptions, holds) && std::ranges::none_of(claim.conclusions, holds);
  }

  Specification specification;
  RandomTerms random;
  SetId labels{};
  std::vector<ProcId> holes;
};

TEST(Sequents, NoProvedOneIsRefutedBySmallInstances) {
  constexpr unsigned kSequents = 300;
  std::map<Verdict, unsigned> counts;
  for_each_seed(kSequents, [&](unsigned seed) {
    RandomSequent made(seed);
    const Claim& claim = made.specification.claims[0];
    const ClaimResult result =
        check_claim(made.specification, claim, {.limits = {.max_states = 3000}, .certify = true});
    ASSERT_THAT(result.reason, testing::Not(HasSubstr("refused")));
    ++counts[result.verdict];
    if (result.verdict == Verdict::unknown) return;
    Budget budget;
    verify::check_sequent({made.specification.store, claim, {}, {}, {}, result.verdict, budget},
                          nlohmann::json::parse(result.certificate.value().json));
    for (int draw = 0; result.verdict == Verdict::holds && draw < 60; ++draw) {
      ASSERT_FALSE(made.is_refuted_by(made.small_instances()));
    }
  });
  std::cout << "proved " << counts[Verdict::holds] << ", refuted " << counts[Verdict::fails] << ", unknown "
            << counts[Verdict::unknown] << '\n';
  EXPECT_GT(counts[Verdict::holds], kSequents / 4);
  EXPECT_LT(counts[Verdict::unknown], kSequents / 10);
}

// There is no whole graph here, so the twin is the on-the-fly checker on small instances.
TEST(Sequents, NoProvedOneAboutAServerIsRefuted) {
  unsigned proved = 0;
  for_each_seed(100, [&](unsigned seed) {
    RandomSequent made(seed, true);
    const Claim& claim = made.specification.claims[0];
    const ClaimResult result = check_claim(made.specification, claim, {.limits = {.max_states = 1000}});
    ASSERT_THAT(result.reason, testing::Not(HasSubstr("refused")));
    if (result.verdict != Verdict::holds) return;
    ++proved;
    Budget budget;
    ASSERT_FALSE(Refuter(made.specification.store, claim, budget).run(1));
  });
  EXPECT_GT(proved, 25U);
}

TEST(OpenRules, AgreeWithThePlainRulesOnClosedTerms) {
  for_each_seed(500, [&](unsigned seed) {
    Store store;
    Budget budget;
    const ProcId process = RandomTerms(store, seed).process({.ccs = true, .product = seed % 4 == 0});
    const auto plain = plain_graph(store, process, 30);
    if (!plain) return;
    Graph open;
    std::vector<ProcId> terms{process};
    while (open.size() < terms.size()) {
      const ProcId term = terms[open.size()];
      for (const OpenMove& move : implied_moves(store, term, {}, budget)) {
        if (std::ranges::count(terms, move.target) == 0) terms.push_back(move.target);
        open.edges.push_back({move.action, id_at<StateId>(std::ranges::find(terms, move.target) - terms.begin())});
      }
      open.finish_state(termination_needs(store, term, budget).has_value());
    }
    ASSERT_TRUE(naive_same_behaviour(*plain, open));
  });
}

TEST(Discharge, TheSearchAndTheCheckerAgree) {
  unsigned accepted = 0;
  for_each_seed(2000, [&](unsigned seed) {
    Random random(seed);
    Proof proof;
    std::vector<std::vector<Descent>> links(3);
    for (auto& own : links) {
      Node& node = proof.nodes.emplace_back(Node{{{}, 3, {{1, 0}, {2, 1}, {2, 0}}}});
      for (unsigned count = random() % 3; count > 0; --count) {
        const Link link{random() % 3, {}, {random() % 3, random() % 3, random() % 3}};
        Descent& descent = own.emplace_back(Descent{link.node, std::vector<Descent::Row>(3)});
        for (unsigned pair = 0; pair < 9; ++pair) {
          if (link.ordinals[pair % 3] >= pair / 3) descent.rows[pair / 3].at_most |= 1U << pair % 3;
          if (link.ordinals[pair % 3] > pair / 3) descent.rows[pair / 3].less |= 1U << pair % 3;
        }
        node.premises.push_back(link);
      }
    }
    Budget budget;
    if (find_bad_cycle(links, budget).empty()) {
      ++accepted;
      ASSERT_NO_THROW(verify::check_discharge({}, proof, budget));
    } else {
      ASSERT_THROW(verify::check_discharge({}, proof, budget), verify::Rejected);
    }
  });
  EXPECT_THAT(accepted, testing::AllOf(testing::Gt(100U), testing::Lt(1900U)));
}

void check_text(Specification& specification, const std::string& proof) {
  Budget budget;
  verify::check_sequent(
      {specification.store, specification.claims.at(0), specification.claims, {}, {}, Verdict::holds, budget},
      nlohmann::json::parse(proof));
}

TEST(ProofChecker, RejectsACycleWithNoDecreasingOrdinal) {
  Specification specification = load_text("proc P = a.P\nrefute c: P |= nu X. <a>X |-");
  const Claim& claim = specification.claims.at(0);
  const Fact loop{claim.assumptions[0].process, claim.assumptions[0].formula};
  const Fact diamond{loop.term, specification.store.formulas.equation(loop.formula).body.value()};
  const Proof proof{{}, {{{{loop}}, {Rule::logic, {0}}, {{1}}}, {{{diamond}}, {Rule::step, {0}}, {{0}}}}};
  EXPECT_THAT([&] { check_text(specification, write_proof(specification.store, claim, {}, proof)); },
              ThrowsMessage<verify::Rejected>(HasSubstr("no ordinal decreases")));
}

// Under the draft's discharge condition, a sequent with the approximant at κ could weaken κ away, get the name back
// by U-L, unfold to κ' < κ, and close the cycle as if the ordinal had decreased.
TEST(ProofChecker, RejectsAnOrdinalThatComesBackUnderItsOldName) {
  Specification specification = load_text("act a\nrefute c: fix(x = a.x + b.STOP) |= mu X. <a>X |-");
  Store& store = specification.store;
  const Claim& claim = specification.claims.at(0);
  const ProcId term = claim.assumptions[0].process;
  const FormulaId variable = claim.assumptions[0].formula;
  const Fact plain{term, variable};
  const Fact body{term, store.formulas.equation(variable).body.value(), false, {{variable, 0}}};
  const Fact indexed{term, variable, false, {{variable, 0}}};
  Proof proof{{},
              {{{{plain}}, {Rule::logic, {0}}, {{1, {}, {0}}}},
               {{{body}, 1}, {Rule::step, {0}}, {{2, {}, {0}}}},
               {{{indexed}, 1}, {Rule::logic, {0}}, {{1, {}, {1}}}}}};
  EXPECT_NO_THROW(check_text(specification, write_proof(store, claim, {}, proof)));
  proof.nodes[2] = {{{indexed}, 1}, {Rule::cut}, {{0}}};
  EXPECT_THAT([&] { check_text(specification, write_proof(store, claim, {}, proof)); },
              ThrowsMessage<verify::Rejected>(HasSubstr("no ordinal decreases")));
}

// The same trick on a false sequent: the unindexed fact is kept beside its approximant, and needs no move at all.
TEST(ProofChecker, RejectsTheBogusProofThatALeastFixedPointIsEmpty) {
  Specification specification = load_text("refute c: a.b.0 |= mu X. <a>X || <b>true |-");
  Store& store = specification.store;
  const Claim& claim = specification.claims.at(0);
  const Fact plain{claim.assumptions[0].process, claim.assumptions[0].formula};
  const Fact body{plain.term, store.formulas.equation(plain.formula).body.value(), false, {{plain.formula, 0}}};
  Proof proof{
      {}, {{{{plain}}, {Rule::logic, {0}}, {{1, {}, {0}}}}, {{{plain, body}, 1}, {Rule::logic, {0}}, {{1, {}, {1}}}}}};
  const auto check = [&] { check_text(specification, write_proof(store, claim, {}, proof)); };
  EXPECT_THAT(check, ThrowsMessage<verify::Rejected>(HasSubstr("no ordinal decreases")));
  // Claiming that the new ordinal is below the old one does not help.
  proof.nodes[1].premises = {{2, {}, {1, 0}}};
  proof.nodes.push_back({{{plain, body}, 2, {{0, 1}}}, {Rule::cut}, {{1, {}, {0}}}});
  EXPECT_THAT(check, ThrowsMessage<verify::Rejected>(HasSubstr("a premise that nothing proves")));
}

TEST(ProofChecker, RejectsTheCountersProofForACounterThatLeaks) {
  const auto counter = [](const std::string& body) {
    return load_text("proc Counter = fix(x = " + body + ")\ncheck c: |- Counter |= nu V. mu W. [up]V && [down]W");
  };
  Specification sound = counter("up.(x | down.x)");
  const ClaimResult result = check_claim(sound, sound.claims.at(0), {.certify = true});
  ASSERT_EQ(result.verdict, Verdict::holds);
  EXPECT_NO_THROW(check_text(sound, result.certificate.value().json));
  for (const char* leak : {"up.(x | fix(y = down.y))", "down.(x | up.x)", "up.(x | down.x) + down.x"}) {
    Specification leaky = counter(leak);
    EXPECT_ANY_THROW(check_text(leaky, result.certificate.value().json)) << leak;
    EXPECT_NE(check_claim(leaky, leaky.claims.at(0), {}).verdict, Verdict::holds) << leak;
  }
}

// Whatever is done to a proof, it must not come to show a sequent that small instances refute.
TEST(ProofChecker, RejectsEachProofForAFalseConclusion) {
  unsigned rejected = 0;
  for_each_seed(200, [&](unsigned seed) {
    RandomSequent made(seed);
    Store& store = made.specification.store;
    Claim& claim = made.specification.claims[0];
    Budget budget;
    auto proof = ProofSearch(store, claim, {}, budget).run(0);
    if (!proof) return;
    // The first hole loses its assumption, in the claim and in the proof's first sequent.
    const auto lost = subformulas(store.formulas, claim.assumptions[0].formula);
    claim.assumptions.erase(claim.assumptions.begin());
    std::erase_if(proof->nodes[0].sequent.facts, [&](const Fact& fact) {
      return fact.formula == lost[0] && substitute(store, fact.term, proof->root.terms) == made.holes[0];
    });
    bool refuted = false;
    for (int draw = 0; !refuted && draw < 40; ++draw) refuted = made.is_refuted_by(made.small_instances());
    if (!refuted) return;
    ++rejected;
    EXPECT_ANY_THROW(verify::check_inferences(store, claim, *proof, budget));
  });
  EXPECT_GT(rejected, 5U);
}

}  // namespace
}  // namespace ssar::sequent
