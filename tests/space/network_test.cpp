#include <gtest/gtest.h>

#include <algorithm>
#include <atomic>
#include <set>

#include "space/sweep.h"
#include "support/naive.h"
#include "support/random_terms.h"

namespace ssar::network {
namespace {

// These make small terms take the paths of large ones: every inner parallel is a child, or every table is open.
constexpr Effort kAllChildren{.small_states = 0};
constexpr Effort kMostlyOpen{.small_states = 2, .free_moves = 1, .moves_per_term = 0};
constexpr Effort kAllOpen{.small_states = 0, .free_moves = 0, .moves_per_term = 0};
constexpr std::array kEfforts{Effort{}, kAllChildren, kMostlyOpen, kAllOpen};

// With the action before hiding as a part of each label.
Graph graph_with_origins(Store& store, StateSpace& space) {
  Graph graph;
  while (graph.size() < space.size()) {
    const auto state = id_at<StateId>(graph.size());
    std::vector<Move> moves;
    space.moves(state, moves);
    EXPECT_EQ(std::set(moves.begin(), moves.end()).size(), moves.size());
    for (const Move& move : moves) graph.edges.push_back({store.actions.pair(move.action, move.unhidden), move.target});
    graph.finish_state(space.terminated(state));
  }
  return graph;
}

// The length of a shortest path to a deadlock. The plain rules number their states breadth first.
std::optional<std::size_t> deadlock_depth(const Graph& graph) {
  std::vector<std::size_t> depth(graph.size(), graph.size());
  depth[0] = 0;
  for (std::size_t state = 0; state < graph.size(); ++state) {
    const auto edges = graph.edges_of(id_at<StateId>(state));
    if (edges.empty() && !graph.terminated[state]) return depth[state];
    for (const Graph::Edge& edge : edges)
      depth[index(edge.target)] = std::min(depth[index(edge.target)], depth[state] + 1);
  }
  return std::nullopt;
}

template <typename Check>
void for_random_terms(unsigned count, Check check) {
  unsigned checked = 0;
  for_each_seed(count, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    const ProcId process =
        random.process({.depth = 3 + static_cast<int>(seed % 2), .ccs = seed % 3 > 0, .product = seed % 5 == 0});
    if (const std::optional<Graph> plain = plain_graph(store, process, 80)) {
      check(store, process, *plain, seed);
      ++checked;
    }
  });
  EXPECT_GT(checked, count / 2);
}

TEST(NetworkProperty, IsBisimilarToThePlainRulesWithTerminationAndHiddenActions) {
  unsigned with_children = 0;
  for_random_terms(1500, [&](Store& store, ProcId process, const Graph&, unsigned) {
    Budget budget;
    const Graph expected = graph_with_origins(store, *make_term_space(store, process, budget));
    for (const Effort effort : kEfforts) {
      const auto space = compile_space(store, process, budget, effort);
      if (!space) continue;
      ASSERT_TRUE(naive_same_behaviour(graph_with_origins(store, *space), expected));
      with_children += space->network().groups.size() > 1 ? 1 : 0;
    }
  });
  EXPECT_GT(with_children, 200);
}

TEST(NetworkProperty, TheTermOfAStateBehavesAsTheState) {
  for_random_terms(600, [&](Store& store, ProcId process, const Graph&, unsigned seed) {
    Budget budget;
    const auto space = compile_space(store, process, budget, kEfforts[seed % kEfforts.size()]);
    if (!space) return;
    Graph graph = explore(*space, budget);
    const auto state = id_at<StateId>(seed % graph.size());
    // A copy of that state in front of the graph.
    Graph rooted;
    for (std::size_t at = 0; at <= graph.size(); ++at) {
      const StateId source = at == 0 ? state : id_at<StateId>(at - 1);
      for (const Graph::Edge& edge : graph.edges_of(source)) {
        rooted.edges.push_back({edge.action, id_at<StateId>(index(edge.target) + 1)});
      }
      rooted.finish_state(graph.terminated[index(source)]);
    }
    ASSERT_TRUE(naive_same_behaviour(rooted, plain_graph(store, space->term(state)).value()));
  });
}

TEST(NetworkProperty, EveryThreadCountFindsTheSameStatesAndAShortestDeadlock) {
  for_random_terms(400, [&](Store& store, ProcId process, const Graph& plain, unsigned seed) {
    for (const unsigned threads : {1, 2, 3, 8}) {
      Budget budget(Limits{.threads = threads});
      const auto space = compile_space(store, process, budget, kEfforts[seed % kEfforts.size()]);
      if (!space) return;
      const SpaceSize size = count_states(*space, budget, 1);
      const Graph graph = explore(*space, budget);
      ASSERT_EQ(size.states, graph.size());
      ASSERT_EQ(size.transitions, graph.edges.size());
      ASSERT_TRUE(naive_same_behaviour(graph, plain));

      const auto deadlock =
          find_deadlock(*compile_space(store, process, budget, kEfforts[seed % kEfforts.size()]), budget, 1);
      ASSERT_EQ(deadlock ? std::optional(deadlock->trace.prefix.size()) : std::nullopt, deadlock_depth(plain));
      ASSERT_TRUE(!deadlock || can_perform(plain, deadlock->trace));
    }
  });
}

// Some leaves that never move push the fields of the others to every place in a word, and children across words.
TEST(NetworkProperty, IsBisimilarWhereverItsFieldsLie) {
  unsigned wide = 0;
  for_random_terms(600, [&](Store& store, ProcId process, const Graph&, unsigned seed) {
    Processes& processes = store.processes;
    const ActionId never = store.actions.from_label("never");
    ProcId padded = processes.sequence(processes.action(never), ProcId::stop);
    const ProcId one_bit = padded;
    for (unsigned bits = 1; bits < 52 + seed % 12; ++bits) padded = processes.parallel(padded, SetId::empty, one_bit);
    padded = processes.parallel(padded, store.actions.set({never}), process);
    Budget budget;
    const auto space = compile_space(store, padded, budget, kEfforts[seed % 5 % kEfforts.size()]);
    const Graph expected = graph_with_origins(store, *make_term_space(store, padded, budget));
    ASSERT_TRUE(naive_same_behaviour(graph_with_origins(store, *space), expected));
    wide += space->network().width > 1 ? 1 : 0;
  });
  EXPECT_GT(wide, 100);
}

// Three copies of a random term have levels that are large enough for the threads to meet, and tables that must grow.
TEST(NetworkProperty, ThreadsThatMeetFindWhatOneThreadFinds) {
  unsigned large = 0;
  for_random_terms(150, [&](Store& store, ProcId process, const Graph& plain, unsigned seed) {
    if (plain.size() < 8 || plain.size() > 20) return;
    Processes& processes = store.processes;
    const ProcId three = processes.parallel(processes.parallel(process, SetId::empty, process), SetId::empty, process);
    const Effort effort = kEfforts[seed % kEfforts.size()];
    Budget alone;
    const auto reference = compile_space(store, three, alone, effort);
    const Graph expected = explore(*reference, alone);
    Budget budget(Limits{.threads = 2 + seed % 3});
    const auto space = compile_space(store, three, budget, effort);
    const SpaceSize size = count_states(*space, budget, 1);
    ASSERT_EQ(size.states, expected.size());
    ASSERT_EQ(size.transitions, expected.edges.size());
    const auto deadlock = find_deadlock(*compile_space(store, three, budget, effort), budget, 1);
    ASSERT_EQ(deadlock ? std::optional(deadlock->trace.prefix.size()) : std::nullopt, deadlock_depth(expected));
    ASSERT_TRUE(!deadlock || can_perform(expected, deadlock->trace));
    large += size.states > 500 ? 1 : 0;
  });
  EXPECT_GT(large, 5);
}

class NetworkTest : public testing::Test {
 protected:
  ActionId action(const std::string& name, int number) { return store.actions.make(name, {std::to_string(number)}); }
  ProcId then(ActionId first, ProcId rest) { return processes.sequence(processes.action(first), rest); }
  // name(0); …; name(length - 1); rest
  ProcId row(const std::string& name, int length, ProcId rest) {
    while (length > 0) rest = then(action(name, --length), rest);
    return rest;
  }
  ProcId cycle(const std::string& name, int length) {
    const DefinitionId definition = processes.declare(name);
    processes.define(definition, row(name, length, processes.call(definition)));
    return processes.call(definition);
  }
  ProcId beside(ProcId left, ProcId right) { return processes.parallel(left, SetId::empty, right); }
  ProcId spawner() {
    const DefinitionId definition = processes.declare("Spawn");
    processes.define(definition, then(action("up", 0), beside(processes.call(definition), ProcId::stop)));
    return processes.call(definition);
  }

  Store store;
  Processes& processes = store.processes;
  Budget budget;
};

TEST_F(NetworkTest, ThreadsShareLargeLevelsOfWideStates) {
  ProcId process = ProcId::done;
  for (int i = 0; i < 8; ++i) {
    // The long row cannot start, and only takes up bits.
    const ProcId blocked =
        processes.parallel(ProcId::stop, store.actions.set({action("x", 0)}), row("x", 700, ProcId::done));
    process = beside(beside(process, blocked), row("a" + std::to_string(i), 3, ProcId::stop));
  }
  for (const unsigned threads : {1, 2, 5}) {
    Budget shared(Limits{.threads = threads});
    const auto space = compile_space(store, process, shared);
    EXPECT_EQ(space->network().width, 2);
    const SpaceSize size = count_states(*space, shared);
    EXPECT_EQ(size.states, 1U << 16U);
    EXPECT_EQ(size.transitions, 6U << 16U);
    EXPECT_EQ(shared.states(), size.states);
    const Trace trace = find_deadlock(*compile_space(store, process, shared), shared).value().trace;
    EXPECT_EQ(std::set(trace.prefix.begin(), trace.prefix.end()).size(), 24);
  }
}

TEST_F(NetworkTest, TheStateLimitGivesOneVerdictAtEveryThreadCount) {
  // The second level holds 20 states and the deadlock, and the third would pass the limit.
  ProcId wide = ProcId::done;
  for (int i = 0; i < 20; ++i) wide = beside(wide, cycle("c" + std::to_string(i), 2));
  const ProcId process = processes.choice({wide, then(action("halt", 0), ProcId::stop)});
  for (const unsigned threads : {1, 4}) {
    Budget enough(Limits{.max_states = 22, .threads = threads});
    EXPECT_TRUE(find_deadlock(*compile_space(store, process, enough), enough, 1));
    Budget short_of_one(Limits{.max_states = 21, .threads = threads});
    EXPECT_THROW(find_deadlock(*compile_space(store, process, short_of_one), short_of_one, 1), LimitReached);
  }
}

TEST_F(NetworkTest, ADeadlockLeavesTheSameBudgetAtEveryThreadCount) {
  // Of the states at distance 4, only the one after `halt` is stuck, and there are C(15, k) others at distance k.
  ProcId wide = ProcId::done;
  for (int i = 0; i < 15; ++i) wide = beside(wide, cycle("c" + std::to_string(i), 2));
  const ProcId process = processes.choice({wide, row("halt", 4, ProcId::stop)});
  for (const unsigned threads : {1, 2, 4}) {
    Budget shared(Limits{.threads = threads});
    EXPECT_EQ(ssar::find_deadlock(store, process, shared).value().trace.prefix.size(), 4);
    // The start, the four halts, and the running parallel, which is back at its own start after two moves.
    EXPECT_EQ(shared.states(), 1 + 4 + 1 + 15 + 105 + 455 + 1365);
  }
}

TEST_F(NetworkTest, LimitsHoldWithinOneStateThatHasExponentiallyManyMoves) {
  const ActionId go = action("go", 0);
  const ProcId undecided = processes.choice({then(go, ProcId::done), then(go, ProcId::stop)});
  ProcId process = undecided;
  for (int i = 0; i < 40; ++i) process = processes.parallel(process, store.actions.set({go}), undecided);
  std::atomic<bool> cancelled = false;
  const auto limit_that_ends = [&](const Limits& limits) -> std::optional<Limit> {
    cancelled = false;
    Budget limited(limits);
    const auto space = compile_space(store, process, limited);
    cancelled = true;
    try {
      count_states(*space, limited, 1);
    } catch (const LimitReached& limit) {
      return limit.limit();
    }
    return std::nullopt;
  };
  for (const unsigned threads : {1, 2}) {
    EXPECT_EQ(limit_that_ends({.max_memory = 1U << 29U, .threads = threads}), Limit::memory);
    EXPECT_EQ(limit_that_ends({.max_memory = 1U << 29U, .threads = threads, .cancelled = &cancelled}),
              Limit::cancelled);
  }
}

TEST_F(NetworkTest, AnInfiniteComponentIsListedOnlyAsFarAsItsPartnerLetsIt) {
  const ActionId up = action("up", 0);
  const ProcId process = processes.parallel(spawner(), store.actions.set({up}), then(up, then(up, ProcId::done)));
  EXPECT_EQ(count_states(*compile_space(store, process, budget), budget).states, 3);
}

TEST_F(NetworkTest, AnExponentialComponentIsNotListedBeforehand) {
  ProcId doubled = processes.action(action("a", 0));
  for (int i = 0; i < 100; ++i) doubled = processes.sequence(doubled, doubled);
  const auto space = compile_space(store, beside(doubled, cycle("b", 2)), budget);
  std::vector<Move> moves;
  space->moves(StateSpace::kInitial, moves);
  EXPECT_EQ(moves.size(), 2);
}

TEST_F(NetworkTest, ATermWithExponentiallyManyLeavesIsLeftToThePlainRules) {
  ProcId doubled = processes.action(action("a", 0));
  for (int i = 0; i < 100; ++i) doubled = beside(doubled, doubled);
  EXPECT_EQ(compile_space(store, then(action("b", 0), doubled), budget), nullptr);
}

TEST_F(NetworkTest, ARefusalIsFoundBeforeTheChoicesOfThePartnersAreCombined) {
  const ActionId go = action("go", 0);
  const ProcId undecided = processes.choice({then(go, ProcId::done), then(go, ProcId::stop)});
  ProcId process = undecided;
  for (int i = 0; i < 100; ++i) process = processes.parallel(process, store.actions.set({go}), undecided);
  const ProcId late = then(action("never", 0), then(go, ProcId::done));
  process = processes.parallel(process, store.actions.set({go, action("never", 0)}), late);
  EXPECT_EQ(count_states(*compile_space(store, process, budget), budget).transitions, 0);
}

TEST_F(NetworkTest, CompilesTenThousandComponentsAndAHundredThousandActions) {
  std::vector<ActionId> shared{action("a", 0)};
  for (int i = 0; i < 10'000; ++i) shared.push_back(action("unused", i));
  const SetId set = store.actions.set(shared);
  ProcId process = row("a", 100'000, ProcId::done);
  EXPECT_EQ(count_states(*compile_space(store, process, budget), budget).states, 100'001);
  process = row("a", 2, ProcId::done);
  for (int i = 0; i < 10'000; ++i) {
    process = processes.parallel(process, set, then(action("a", 0), then(action("own", i), ProcId::done)));
  }
  const auto space = compile_space(store, process, budget);
  std::vector<Move> moves;
  space->moves(StateSpace::kInitial, moves);
  space->moves(moves.at(0).target, moves);
  EXPECT_EQ(moves.size(), 1 + 10'001);
}

TEST_F(NetworkTest, ChildrenOfOneComponentShareTheirBits) {
  ProcId process = ProcId::done;
  for (int i = 0; i < 50; ++i) {
    process =
        processes.sequence(beside(row("l" + std::to_string(i), 9, ProcId::done), row("r", 9, ProcId::done)), process);
  }
  const auto space = compile_space(store, process, budget);
  EXPECT_EQ(space->network().groups.size(), 51);
  EXPECT_EQ(space->network().width, 1);
  EXPECT_EQ(count_states(*space, budget).states, 50 * 99 + 1);
}

}  // namespace
}  // namespace ssar::network
