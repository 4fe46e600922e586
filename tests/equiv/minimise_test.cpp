#include "engine/equiv/minimise.h"

#include <gtest/gtest.h>

#include "engine/equiv/refine_partition.h"
#include "equiv/definitions.h"
#include "support/random.h"

namespace ssar {
namespace {

template <typename Class>
NaiveRelation same_class(const std::vector<Class>& class_of) {
  NaiveRelation related;
  for (const Class one : class_of) {
    related.emplace_back();
    for (const Class other : class_of) related.back().push_back(one == other);
  }
  return related;
}

Graph with_taus_downwards(const Graph& graph) {
  const std::size_t last = graph.size() - 1;
  Graph result;
  for (std::size_t state = 0; state <= last; ++state) {
    for (const Graph::Edge& edge : graph.edges_of(id_at<StateId>(last - state))) {
      const std::size_t target = last - index(edge.target);
      if (edge.action != ActionId::tau || target < state) result.edges.push_back({edge.action, id_at<StateId>(target)});
    }
    result.finish_state(false);
  }
  return result;
}

TEST(Minimise, FindsTheClassesOfTheDefinitions) {
  for_each_seed(1500, [&](unsigned seed) {
    Random engine(seed);
    const Graph graph = random_graph(engine, 1 + seed % 14, 1 + seed % 3);
    const auto equivalence = static_cast<Equivalence>(engine() % 3);
    const MinimiseOptions options{equivalence, engine() % 2 == 0,
                                  equivalence == Equivalence::branching && engine() % 2 == 0};
    Budget budget;
    const Quotient quotient = minimise(graph, options, budget);
    ASSERT_EQ(same_class(quotient.class_of), naive_bisimilarity(graph, options));
    ASSERT_EQ(quotient.class_of[0], StateId{0});

    Graph both = graph;
    for (std::size_t state = 0; state < quotient.graph.size(); ++state) {
      for (const Graph::Edge& edge : quotient.graph.edges_of(id_at<StateId>(state))) {
        both.edges.push_back({edge.action, id_at<StateId>(graph.size() + index(edge.target))});
      }
      both.finish_state(quotient.graph.terminated[state]);
    }
    if (seed % 4 != 0) return;
    ASSERT_TRUE(naive_bisimilarity(both, options)[0][graph.size()]);
  });
}

// The rough rounds leave the exact refinement little to do on small graphs, so it is tested by itself too.
TEST(Minimise, TheExactRefinementNeedsNoRoughRounds) {
  for_each_seed(6000, [&](unsigned seed) {
    Random engine(seed);
    const bool small = seed % 8 == 0;
    const Graph graph = with_taus_downwards(random_graph(engine, 2 + engine() % (small ? 20 : 120), 1 + seed % 3));
    const bool strong = seed % 5 == 0;
    Partition partition{std::vector<std::uint32_t>(graph.size()), 1};
    Partition prepared = partition;
    Budget budget;
    const Tau tau = strong ? Tau::visible : Tau::silent;
    refine_exactly(graph, tau, partition, budget);
    refine_roughly(graph, tau, prepared, budget);
    refine_exactly(graph, tau, prepared, budget);
    ASSERT_EQ(partition.block_of, prepared.block_of);
    if (!small) return;
    ASSERT_EQ(same_class(partition.block_of),
              naive_bisimilarity(graph, {strong ? Equivalence::strong : Equivalence::branching}));
  });
}

TEST(Minimise, TellsAllStatesOfALongChainApart) {
  constexpr std::size_t kLength = 100'000;
  Graph chain;
  for (std::size_t state = 0; state < 2 * kLength; ++state) {
    chain.edges.push_back({state % 2 == 0 ? ActionId::tau : ActionId{2}, id_at<StateId>(state + 1)});
    chain.finish_state(false);
  }
  chain.finish_state(true);
  Budget budget;
  EXPECT_EQ(minimise(chain, {Equivalence::strong}, budget).graph.size(), 2 * kLength + 1);
  EXPECT_EQ(minimise(chain, {Equivalence::branching}, budget).graph.size(), kLength + 1);
  EXPECT_EQ(minimise(chain, {Equivalence::weak}, budget).graph.size(), kLength + 1);
}

}  // namespace
}  // namespace ssar
