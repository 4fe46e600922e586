#include "replay/replay.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "support/naive.h"
#include "support/random_terms.h"

namespace ssar {
namespace {

// Each state gets the moves of those that its taus lead to.
Graph with_leading_taus(const Graph& graph) {
  Graph result;
  for (std::size_t state = 0; state < graph.size(); ++state) {
    std::vector<StateId> reached{id_at<StateId>(state)};
    for (std::size_t at = 0; at < reached.size(); ++at) {
      for (const Graph::Edge& edge : graph.edges_of(reached[at])) {
        result.edges.push_back(edge);
        if (edge.action == ActionId::tau && std::ranges::count(reached, edge.target) == 0)
          reached.push_back(edge.target);
      }
    }
    result.finish_state(false);
  }
  return result;
}

void expect_real_run(Rules& rules, ProcId process, const Trace& trace, const ReplayedRun& found) {
  std::vector<ProcId> states{rules.normal(process)};
  std::vector<ActionId> performed;
  for (const TermMove& move : found.moves) {
    EXPECT_EQ(std::ranges::count(rules.moves(states.back()), move), 1);
    states.push_back(move.target);
    performed.push_back(move.action);
  }
  std::vector<ActionId> wanted;
  for (const Move& move : trace.prefix) wanted.push_back(move.action);
  while (wanted.size() < found.matched) {
    for (const Move& move : trace.loop) wanted.push_back(move.action);
  }
  if (!found.succeeded || !trace.loop.empty()) wanted.resize(found.matched);
  std::erase(wanted, ActionId::tau);
  std::erase(performed, ActionId::tau);
  EXPECT_EQ(performed, wanted);
  EXPECT_EQ(found.loop_start.has_value(), found.succeeded && !trace.loop.empty());
  if (!found.loop_start) return;
  EXPECT_LT(*found.loop_start, found.moves.size());
  EXPECT_EQ(states[*found.loop_start], states.back());
}

TEST(Replay, FindsARunExactlyWhenThereIsOne) {
  int lassos = 0;
  int with_taus = 0;
  for_each_seed(10'000, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed, {"a", "b"});
    const ProcId process = random.process();
    const auto graph = plain_graph(store, process, 60);
    if (!graph) return;
    Trace trace;
    for (std::size_t length = random.below(5); length > 0; --length) {
      const ActionId action = random.one_in(8) ? ActionId::tau : random.action();
      const bool in_loop = random.one_in(3);
      (in_loop ? trace.loop : trace.prefix).push_back({action, action});
    }
    Stepper stepper(store, {}, SIZE_MAX);
    const ReplayedRun found = replay_loosely(stepper, process, trace);
    EXPECT_EQ(found.succeeded, can_perform(with_leading_taus(*graph), trace));
    expect_real_run(stepper.rules(), process, trace, found);
    if (trace.loop.empty()) {
      EXPECT_EQ(replay_trace(stepper, process, trace, {}).has_value(), can_perform(*graph, trace));
    }
    const bool added = found.succeeded && found.moves.size() > found.matched;
    EXPECT_FALSE(added && can_perform(*graph, trace));
    lassos += found.loop_start ? 1 : 0;
    with_taus += added ? 1 : 0;
  });
  EXPECT_GT(lassos, 50);
  EXPECT_GT(with_taus, 20);
}

}  // namespace
}  // namespace ssar
