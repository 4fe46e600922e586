// The symbolic engine against the plain rules and plain fixed-point iteration.

#include <gtest/gtest.h>

#include <set>

#include "engine/symbolic/count.h"
#include "engine/symbolic/explore.h"
#include "engine/symbolic/witness.h"
#include "kernel/alphabet.h"
#include "samples.h"
#include "space/search.h"
#include "support/naive.h"

namespace ssar::symbolic {
namespace {

TEST(SymbolicEngine, CountsWhatTheExplicitSearchVisits) {
  std::size_t nested = 0;
  std::size_t open = 0;
  for_each_seed(600, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    const ProcId process = random_network(store, random);
    const std::optional<Graph> plain = plain_graph(store, process);
    if (!plain) return;
    Budget budget;
    const Explored explored = explore_symbolically(store, process, budget, effort_for(seed));
    const network::Network& network = explored.network;
    nested += network.groups.size() > 1 ? 1 : 0;
    open += network.leaves.front().table->is_open ? 1 : 0;
    // Which terms are one state depends on the tables, so this walks the same ones.
    std::set<std::vector<network::LocalState>> seen{std::vector<network::LocalState>(network.leaves.size())};
    std::vector<std::vector<network::LocalState>> states(seen.begin(), seen.end());
    const std::vector<network::SynchronisationVector> vectors = network.vectors(budget);
    std::set<std::tuple<std::size_t, ActionId, std::vector<network::LocalState>>> transitions;
    for (std::size_t at = 0; at < states.size(); ++at) {
      for (const network::SynchronisationVector& vector : vectors) {
        std::vector<std::vector<network::LocalState>> targets;
        network.successors(states[at], vector, targets);
        for (const auto& target : targets) {
          transitions.emplace(at, vector.action, target);
          if (seen.insert(target).second) states.push_back(target);
        }
      }
    }
    ASSERT_EQ(count_states(*explored.system), std::to_string(states.size()));
    ASSERT_EQ(count_transitions(*explored.system), std::to_string(transitions.size()));
    if (seed % 3 != 0) return;
    const SpaceSize size = ssar::count_states(store, process, budget);
    ASSERT_EQ(std::pair(size.states, size.transitions), std::pair(states.size(), transitions.size()));
  });
  EXPECT_GT(nested, 40U);
  EXPECT_GT(open, 40U);
}

// Whether the graph has the run, to a state at which the subformula fails.
bool ends_in_failure(const Store& store, const Graph& graph, const Trace& run, FormulaId rest) {
  std::set<StateId> states{StateSpace::kInitial};
  for (const Move& move : run.prefix) {
    std::set<StateId> next;
    for (const StateId state : states) {
      for (const Graph::Edge edge : graph.edges_of(state)) {
        if (edge.action == move.action) next.insert(edge.target);
      }
    }
    states = next;
  }
  const std::vector<bool> holds = naive_denotation(store, graph, rest);
  return std::ranges::any_of(states, [&](StateId state) { return !holds[index(state)]; });
}

// The run alone, as a transition system.
Graph graph_of_run(const Trace& run) {
  Graph graph;
  const std::size_t length = run.prefix.size() + run.loop.size();
  for (std::size_t at = 0; at < length; ++at) {
    const Move move = at < run.prefix.size() ? run.prefix[at] : run.loop[at - run.prefix.size()];
    graph.edges.push_back(
        {move.action, id_at<StateId>(at + 1 == length && !run.loop.empty() ? run.prefix.size() : at + 1)});
    graph.finish_state(false);
  }
  if (run.loop.empty()) graph.finish_state(false);
  return graph;
}

TEST(SymbolicEngine, HasThePlainVerdictAndARealRun) {
  std::size_t paths = 0;
  std::size_t lassos = 0;
  for_each_seed(1500, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    const ProcId process = random_network(store, random);
    const std::optional<Graph> plain = plain_graph(store, process, 150);
    if (!plain) return;
    Budget budget;
    const Explored explored = explore_symbolically(store, process, budget, effort_for(seed));
    System& system = *explored.system;
    for (int round = 0; round < 4; ++round) {
      const FormulaId formula = random_question(store, random, process);
      const Meaning meaning = evaluate(store, system, formula);
      if (round % 2 == 0) system.diagrams().collect();
      ASSERT_EQ(meaning.at(formula).contains(system.start()), naive_holds(store, *plain, formula));
      const std::optional<Witness> witness = find_witness(store, system, meaning, formula, round == 0 ? 0 : UINT64_MAX);
      if (!witness) continue;
      ASSERT_TRUE(can_perform(*plain, witness->trace));
      paths += witness->trace.loop.empty() && !witness->trace.prefix.empty() ? 1 : 0;
      lassos += witness->trace.loop.empty() ? 0 : 1;
    }
  });
  EXPECT_GT(paths, 100U);
  EXPECT_GT(lassos, 100U);
}

// A formula without diamonds that fails of a process fails of the run that shows it, alone.
TEST(SymbolicEngine, RunRefutesAFormulaOfBoxes) {
  std::size_t compared = 0;
  for_each_seed(1500, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    const ProcId process = random_network(store, random);
    if (!plain_graph(store, process, 150)) return;
    const FormulaId formula =
        random.formula(alphabet(store, process), {.depth = 5, .diamonds = false, .terminated = false});
    Budget budget;
    const Explored explored = explore_symbolically(store, process, budget);
    const Meaning meaning = evaluate(store, *explored.system, formula);
    if (meaning.at(formula).contains(explored.system->start())) return;
    const std::optional<Witness> witness =
        find_witness(store, *explored.system, meaning, formula, seed % 2 == 0 ? 0 : UINT64_MAX);
    if (!witness || witness->rest) return;
    ++compared;
    ASSERT_FALSE(naive_holds(store, graph_of_run(witness->trace), formula));
  });
  EXPECT_GT(compared, 100U);
}

std::size_t distance_to(const Graph& graph, const std::vector<bool>& is_good) {
  std::set<StateId> states{StateSpace::kInitial};
  std::size_t distance = 0;
  for (; std::ranges::all_of(states, [&](StateId state) { return is_good[index(state)]; }); ++distance) {
    for (const StateId state : std::set(states)) {
      for (const Graph::Edge edge : graph.edges_of(state)) states.insert(edge.target);
    }
  }
  return distance;
}

TEST(SymbolicEngine, RunToABadStateIsShortest) {
  std::size_t compared = 0;
  for_each_seed(600, [&](unsigned seed) {
    Store store;
    Formulas& formulas = store.formulas;
    RandomTerms random(store, seed);
    const ProcId process = random_network(store, random);
    const std::optional<Graph> plain = plain_graph(store, process);
    const VariableId always = formulas.declare("X", Fixpoint::greatest);
    const FormulaId formula = formulas.variable(always);
    const FormulaId good = formulas.diamond({random.set()}, FormulaId::truth);
    formulas.define(always, formulas.conjunction({good, formulas.box({alphabet(store, process)}, formula)}));
    if (!plain || naive_holds(store, *plain, formula)) return;
    Budget budget;
    const Explored explored = explore_symbolically(store, process, budget, effort_for(seed));
    const Meaning meaning = evaluate(store, *explored.system, formula);
    for (const std::uint64_t effort : {std::uint64_t{0}, UINT64_MAX}) {
      const Witness witness = find_witness(store, *explored.system, meaning, formula, effort).value();
      ASSERT_TRUE(ends_in_failure(store, *plain, witness.trace, good));
      ASSERT_TRUE(witness.is_shortest || effort == 0);
      if (!witness.is_shortest) continue;
      compared += witness.trace.prefix.size() > 1 ? 1 : 0;
      ASSERT_EQ(witness.trace.prefix.size(), distance_to(*plain, naive_denotation(store, *plain, good)));
    }
  });
  EXPECT_GT(compared, 30U);
}

}  // namespace
}  // namespace ssar::symbolic
