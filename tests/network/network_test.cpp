#include "network/network.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>

#include "support/naive.h"
#include "support/random_terms.h"

namespace ssar::network {
namespace {

using State = std::vector<LocalState>;

// Under a renaming that is a relation, half of the time.
ProcId random_network(Store& store, unsigned seed) {
  RandomTerms random(store, seed);
  ProcId left = random.process({.depth = 3, .ccs = seed % 3 > 0, .product = seed % 5 == 0});
  const ActionId from = random.action();
  if (random.one_in(2)) left = store.processes.rename({{from, random.action()}, {from, store.actions.make("d")}}, left);
  const SetId set = random.set();
  return store.processes.parallel(left, set, random.process({.depth = 2}));
}

std::vector<State> targets_of(const Network& network, const State& state, const SynchronisationVector& vector) {
  std::vector<State> targets;
  network.successors(state, vector, targets);
  return targets;
}

struct Explored {
  Graph graph;
  std::vector<State> states;
};

Explored explore_by_vectors(const Network& network, Budget& budget) {
  const std::vector<SynchronisationVector> vectors = network.vectors(budget);
  Explored result{.states = {State(network.leaves.size())}};
  std::map<State, std::size_t> numbers{{result.states.front(), 0}};
  while (result.graph.size() < result.states.size()) {
    const State state = result.states[result.graph.size()];
    for (const SynchronisationVector& vector : vectors) {
      for (const State& target : targets_of(network, state, vector)) {
        const auto [entry, is_new] = numbers.try_emplace(target, numbers.size());
        if (is_new) result.states.push_back(target);
        result.graph.edges.push_back({vector.action, id_at<StateId>(entry->second)});
      }
    }
    result.graph.finish_state(network.terminated(state));
  }
  return result;
}

template <typename Check>
void for_random_networks(unsigned count, Check check) {
  constexpr std::array kEfforts{Effort{}, Effort{.small_states = 0}, Effort{.small_states = 0, .nests = false},
                                Effort{.small_states = 0, .free_moves = 0, .moves_per_term = 0}};
  unsigned with_children = 0;
  for_each_seed(count, [&](unsigned seed) {
    Store store;
    const ProcId process = random_network(store, seed);
    const std::optional<Graph> plain = plain_graph(store, process, 80);
    if (!plain) return;
    Budget budget;
    const Effort effort = kEfforts[seed / 3 % kEfforts.size()];
    const Network network = Network::tabulate(store, process, budget, effort);
    ASSERT_EQ(network.complete_tables(budget), std::nullopt);
    EXPECT_TRUE(effort.nests || network.groups.size() == 1);
    with_children += network.groups.size() > 1 ? 1 : 0;
    check(network, *plain, budget);
  });
  EXPECT_GT(with_children, count / 50);
}

TEST(NetworkModel, ItsVectorsBehaveAsThePlainRules) {
  for_random_networks(1500, [](const Network& network, const Graph& plain, Budget& budget) {
    EXPECT_TRUE(naive_same_behaviour(explore_by_vectors(network, budget).graph, plain));
  });
}

// With all else taken from another state, a move does the same to what it writes, and nothing to the rest.
TEST(NetworkModel, AMoveTouchesOnlyItsDependencies) {
  for_random_networks(800, [](const Network& network, const Graph&, Budget& budget) {
    const std::vector<State> states = explore_by_vectors(network, budget).states;
    for (const SynchronisationVector& vector : network.vectors(budget)) {
      const Dependencies touched = network.dependencies(vector.ports);
      for (std::size_t at = 0; at < states.size(); ++at) {
        State mixed = states[(at * 7 + 3) % states.size()];
        for (const LeafId leaf : touched.reads) mixed[leaf] = states[at][leaf];
        std::vector<State> expected;
        for (const State& target : targets_of(network, states[at], vector)) {
          expected.push_back(mixed);
          for (const LeafId leaf : touched.writes) expected.back()[leaf] = target[leaf];
        }
        ASSERT_EQ(targets_of(network, mixed, vector), expected);
      }
    }
  });
}

class NetworkModelTest : public testing::Test {
 protected:
  ProcId loop(const char* label) {
    const DefinitionId definition = processes.declare(label);
    processes.define(definition, processes.sequence(action(label), processes.call(definition)));
    return processes.call(definition);
  }
  ProcId action(const char* label) { return processes.action(store.actions.make(label)); }
  SetId set(const char* label) { return store.actions.set({store.actions.make(label)}); }

  Store store;
  Processes& processes = store.processes;
  Budget budget;
};

TEST_F(NetworkModelTest, APartnerThatStaysWhereItIsIsOnlyRead) {
  const Network network = Network::tabulate(store, processes.parallel(loop("a"), set("a"), action("a")), budget);
  const std::vector<SynchronisationVector> vectors = network.vectors(budget);
  ASSERT_EQ(vectors.size(), 1);
  EXPECT_EQ(network.dependencies(vectors[0].ports).reads, (std::vector<LeafId>{0, 1}));
  EXPECT_EQ(network.dependencies(vectors[0].ports).writes, std::vector<LeafId>{1});
}

TEST_F(NetworkModelTest, TheTreeStaysSmallWhereTheVectorsAreTooMany) {
  const ProcId either = processes.parallel(loop("a"), SetId::empty, loop("a"));
  ProcId all = either;
  for (int count = 1; count < 40; ++count) all = processes.parallel(all, set("a"), either);
  const Network network = Network::outline(store, all, budget);
  EXPECT_LT(network.offers.size(), 200);
  EXPECT_THROW(network.vectors(budget), LimitReached);
}

TEST_F(NetworkModelTest, AnInfiniteComponentIsNamed) {
  const DefinitionId counter = processes.declare("Counter");
  processes.define(counter,
                   processes.sequence(action("up"), processes.sequence(processes.call(counter), action("down"))));
  const Network network =
      Network::tabulate(store, processes.parallel(loop("a"), SetId::empty, processes.call(counter)), budget);
  EXPECT_EQ(network.complete_tables(budget, 100), 1);
}

}  // namespace
}  // namespace ssar::network
