#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>
#include <set>

#include "check/check.h"
#include "elaborate/load.h"
#include "equiv/definitions.h"
#include "support/naive.h"
#include "support/random.h"
#include "verify/checkers.h"

namespace ssar {
namespace {

// In the order of ClaimKind.
constexpr std::array kRelations = {
    "divergence free", "bisimilar S1", "branching bisimilar S1", "weakly bisimilar S1", "simulates S1", "[T= S1",
    "[F= S1",          "[FD= S1"};

// The two sides are the states 0 and 1 of one graph. For half of the seeds the odd states are a copy of the even ones
// with one edge changed, so that the sides are alike for some steps.
Graph two_sides(unsigned seed) {
  Random engine(seed);
  Graph graph = random_graph(engine, 2 + engine() % 7, 1 + engine() % 2);
  if (seed % 2 == 0) return graph;
  const std::size_t changed = engine() % (2 * graph.size());
  Graph both;
  for (std::size_t state = 0; state < 2 * graph.size(); ++state) {
    for (const Graph::Edge& edge : graph.edges_of(id_at<StateId>(state / 2))) {
      both.edges.push_back({edge.action, id_at<StateId>(2 * index(edge.target) + state % 2)});
    }
    if (state == changed) {
      both.edges.push_back({id_at<ActionId>(engine() % 2 * 2), id_at<StateId>(engine() % (2 * graph.size()))});
    }
    both.finish_state(graph.terminated[state / 2] && state != changed && engine() % 2 == 0);
  }
  return both;
}

std::string declarations_of(const Graph& graph) {
  std::string text = "act a2, a3\n";
  for (std::size_t state = 0; state < graph.size(); ++state) {
    text += fmt::format("proc S{} = {}", state, graph.terminated[state] ? "0" : "STOP");
    for (const Graph::Edge& edge : graph.edges_of(id_at<StateId>(state))) {
      const std::string action = edge.action == ActionId::tau ? "tau" : fmt::format("a{}", index(edge.action));
      text += fmt::format(" + {}; S{}", action, index(edge.target));
    }
    text += '\n';
  }
  return text;
}

Specification claims_about(const Graph& graph) {
  std::string text = declarations_of(graph);
  for (std::size_t at = 0; at < kRelations.size(); ++at) text += fmt::format("check c{}: S0 {}\n", at, kRelations[at]);
  return load_text(text);
}

// CSP's models, by the sets of states after each trace and every set that could be refused.
class NaiveCsp {
 public:
  using Set = std::set<std::size_t>;

  explicit NaiveCsp(const Graph& graph) : graph_(graph), silent_(naive_silent_paths(graph)) {}

  // The length of the shortest trace of a violation.
  std::optional<std::size_t> violation(ClaimKind kind) const {
    const bool alone = kind == ClaimKind::divergence_free;
    const bool chaos = kind == ClaimKind::failures_divergence_refinement;
    std::set<std::pair<Set, Set>> seen;
    std::vector<std::pair<Set, Set>> layer{{closed({0}), closed({alone ? 0U : 1U})}};
    for (std::size_t length = 0; !layer.empty(); ++length) {
      for (const auto& [left, right] : std::exchange(layer, {})) {
        if (right.empty() || !seen.emplace(left, right).second || (chaos && diverges(left))) continue;
        if (left.empty() || ((alone || chaos) && diverges(right))) return length;
        for (const Set& refusal : {Set{}, Set{2}, Set{3}, Set{2, 3}}) {
          const bool counts = chaos || kind == ClaimKind::failures_refinement;
          if (counts && refuses(right, refusal) && !refuses(left, refusal)) return length;
        }
        for (const std::size_t action : {2, 3}) {
          layer.emplace_back(closed(step(left, action)), closed(step(right, action)));
        }
      }
    }
    return std::nullopt;
  }

 private:
  Set closed(const Set& states) const {
    Set result;
    for (std::size_t target = 0; target < graph_.size(); ++target) {
      if (std::ranges::any_of(states, [&](std::size_t state) { return silent_[state][target]; })) result.insert(target);
    }
    return result;
  }
  Set step(const Set& states, std::size_t action) const {
    Set result;
    for (const std::size_t state : states) {
      for (const Graph::Edge& edge : graph_.edges_of(id_at<StateId>(state))) {
        if (index(edge.action) == action) result.insert(index(edge.target));
      }
    }
    return result;
  }
  bool diverges(Set states) const {
    for (std::size_t count = 0; count < graph_.size(); ++count) states = step(states, 0);
    return !states.empty();
  }
  bool refuses(const Set& states, Set refusal) const {
    refusal.insert(0);
    return std::ranges::any_of(states, [&](std::size_t state) {
      return std::ranges::all_of(refusal, [&](std::size_t action) { return step({state}, action).empty(); });
    });
  }

  const Graph& graph_;
  NaiveRelation silent_;
};

bool by_definition(const Graph& graph, ClaimKind kind) {
  switch (kind) {
    case ClaimKind::bisimilar: return naive_bisimilarity(graph, {Equivalence::strong})[0][1];
    case ClaimKind::branching_bisimilar: return naive_bisimilarity(graph, {Equivalence::branching})[0][1];
    case ClaimKind::weakly_bisimilar: return naive_bisimilarity(graph, {Equivalence::weak})[0][1];
    case ClaimKind::simulates: return naive_similarity(graph)[1][0];
    default: return !NaiveCsp(graph).violation(kind);
  }
}

bool is_accepted(Specification& specification, const Claim& claim, Verdict verdict, const nlohmann::json& evidence) {
  Budget budget;
  try {
    verify::check_relation(
        {specification.store, claim, specification.claims, claim.process, claim.formula, verdict, budget}, evidence);
    return true;
  } catch (const verify::Rejected&) {
    return false;
  } catch (const nlohmann::json::exception&) {
    return false;
  }
}

void expect_printed_formula_distinguishes(const Graph& graph, const ClaimResult& result) {
  ASSERT_EQ(result.notes.at(0).key, "distinguishing_formula");
  const std::string& text = result.notes[0].lines.at(0);
  Specification reread =
      load_text(fmt::format("{0}check l: S0 |= {1}\ncheck r: S1 |= {1}", declarations_of(graph), text));
  ASSERT_FALSE(has_error(reread.diagnostics)) << text;
  const auto holds = [&](const Claim& claim) {
    return naive_holds(reread.store, plain_graph(reread.store, claim.process).value(), claim.formula);
  };
  const bool from_right = result.claim->kind == ClaimKind::simulates;
  EXPECT_EQ(holds(reread.claims[0]), !from_right) << text;
  EXPECT_EQ(holds(reread.claims[1]), from_right) << text;
}

void expect_shortest_run(const Graph& graph, Store& store, const ClaimResult& result) {
  const Claim& claim = *result.claim;
  const Trace& run = result.trace.value();
  EXPECT_EQ(std::ranges::count_if(run.prefix, [](const Move& move) { return move.action != ActionId::tau; }),
            NaiveCsp(graph).violation(claim.kind).value());
  const ProcId side = claim.kind == ClaimKind::divergence_free ? claim.process : claim.other;
  EXPECT_TRUE(can_perform(plain_graph(store, side).value(), run));
}

TEST(Relations, VerdictsAndEvidenceMeetTheDefinitions) {
  std::set<std::pair<ClaimKind, Verdict>> outcomes;
  for_each_seed(500, [&](unsigned seed) {
    const Graph graph = two_sides(seed);
    Specification specification = claims_about(graph);
    ASSERT_EQ(specification.claims.size(), kRelations.size());
    for (const Claim& claim : specification.claims) {
      SCOPED_TRACE(fmt::format("seed {}, claim {}", seed, claim.name));
      const ClaimResult result = check_claim(specification, claim, {.certify = true});
      ASSERT_EQ(result.verdict, verdict_of(by_definition(graph, claim.kind)));
      outcomes.emplace(claim.kind, result.verdict);
      EXPECT_TRUE(is_accepted(specification, claim, result.verdict, nlohmann::json::parse(result.certificate->json)));
      if (result.verdict == Verdict::holds) continue;
      if (claim.kind >= ClaimKind::bisimilar && claim.kind <= ClaimKind::simulates) {
        expect_printed_formula_distinguishes(graph, result);
      } else {
        expect_shortest_run(graph, specification.store, result);
      }
    }
  });
  EXPECT_EQ(outcomes.size(), 2 * kRelations.size());
}

// A node of the normal form gets an index once it is asked about many actions.
TEST(Relations, RefinementOfAWideChoice) {
  Specification specification = load_text(R"(
    proc Wide(n: 1..100) = sum i in 1..n . tau; b(i); (c(i); Wide(n) + c(i); d(i); STOP)
    proc Cut = sum i in 1..99 . tau; b(i); c(i); if i == 99 then d(98) else Cut
    check  same:     Wide(99) [FD= Wide(99)
    check  fewer:    Wide(100) [F= Wide(99)
    refute more:     Wide(99) [T= Wide(100)
    refute mistaken: Wide(99) [T= Cut)");
  ASSERT_EQ(specification.claims.size(), 4);
  for (const Claim& claim : specification.claims) {
    const ClaimResult result = check_claim(specification, claim, {.certify = true});
    EXPECT_EQ(result.verdict, claim.expected) << claim.name;
    EXPECT_TRUE(is_accepted(specification, claim, result.verdict, nlohmann::json::parse(result.certificate->json)));
  }
}

TEST(Relations, InfiniteSidesAreRefutedButNeverByTheCut) {
  const std::string declarations = R"(
    proc Counter = up; (Counter ||| down)
    proc Mirrored = up; (down ||| Mirrored)
    proc Stuttering = up; tau; (down ||| Stuttering)
    proc Bounded(n: 0..3) = when n < 3 then up; Bounded(n + 1) + when n > 0 then down; Bounded(n - 1)
    proc Spawner = tau; (Spawner ||| a)
    check c: )";
  const std::vector<std::pair<std::string, Verdict>> claims = {
      {"Counter bisimilar Bounded(0)", Verdict::fails},
      {"Counter bisimilar Stuttering", Verdict::fails},
      {"Bounded(0) branching bisimilar Stuttering", Verdict::fails},
      {"Stuttering weakly bisimilar Bounded(0)", Verdict::fails},
      {"Bounded(0) simulates Counter", Verdict::fails},
      {"STOP [T= Spawner", Verdict::fails},
      {"Counter bisimilar Mirrored", Verdict::unknown},
      {"Counter branching bisimilar Stuttering", Verdict::unknown},
      {"Counter weakly bisimilar Stuttering", Verdict::unknown},
      {"Counter simulates fix(x = up; x)", Verdict::unknown},
      {"Spawner weakly bisimilar fix(x = a; x)", Verdict::unknown}};
  for (const auto& [text, verdict] : claims) {
    Specification specification = load_text(declarations + text);
    const Claim& claim = specification.claims.at(0);
    const ClaimResult result = check_claim(specification, claim, {.limits = {.max_states = 2000}, .certify = true});
    EXPECT_EQ(result.verdict, verdict) << text;
    if (result.verdict != Verdict::fails || claim.kind > ClaimKind::simulates) continue;
    EXPECT_TRUE(is_accepted(specification, claim, verdict, nlohmann::json::parse(result.certificate->json))) << text;
  }
}

// Evidence for the other relations of the same two sides, and for the two sides before, is the most nearly right.
TEST(Relations, NoEvidenceShowsAWrongVerdict) {
  std::vector<nlohmann::json> pool;
  for (unsigned seed = 1; seed < 240; seed += 2) {
    const Graph graph = two_sides(seed);
    Specification specification = claims_about(graph);
    if (pool.size() > kRelations.size()) pool.erase(pool.begin(), pool.end() - kRelations.size());
    for (const Claim& claim : specification.claims) {
      pool.push_back(nlohmann::json::parse(check_claim(specification, claim, {.certify = true}).certificate->json));
    }
    const std::size_t states = plain_graph(specification.store, specification.claims[1].process)->size() +
                               plain_graph(specification.store, specification.claims[1].other)->size();
    const nlohmann::json all_equal = {
        {"classes", std::vector<unsigned>(states)}, {"weak_classes", {0U}}, {"pairs", nlohmann::json::array()}};
    for (const Claim& claim : specification.claims) {
      const Verdict wrong = verdict_of(!by_definition(graph, claim.kind));
      ASSERT_FALSE(is_accepted(specification, claim, wrong, all_equal)) << "seed " << seed << ", claim " << claim.name;
      for (const nlohmann::json& evidence : pool) {
        ASSERT_FALSE(is_accepted(specification, claim, wrong, evidence))
            << "seed " << seed << ", claim " << claim.name << ": " << evidence.dump();
      }
    }
  }
}

}  // namespace
}  // namespace ssar
