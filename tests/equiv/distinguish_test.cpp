#include "engine/equiv/distinguish.h"

#include <gtest/gtest.h>

#include <map>
#include <set>

#include "equiv/definitions.h"
#include "support/naive.h"
#include "support/random.h"

namespace ssar {
namespace {

// The least k for which the states are not bisimilar up to k steps.
std::size_t first_level_apart(const Graph& graph, StateId one, StateId other) {
  std::vector<std::size_t> classes(graph.size());
  std::size_t level = 0;
  for (; classes[index(one)] == classes[index(other)]; ++level) {
    std::map<std::set<std::pair<ActionId, std::size_t>>, std::size_t> numbers;
    std::vector<std::size_t> refined;
    for (std::size_t state = 0; state < graph.size(); ++state) {
      std::set<std::pair<ActionId, std::size_t>> moves;
      for (const Graph::Edge& edge : graph.edges_of(id_at<StateId>(state))) {
        moves.emplace(edge.action, classes[index(edge.target)]);
      }
      refined.push_back(numbers.try_emplace(moves, numbers.size()).first->second);
    }
    classes = refined;
  }
  return level;
}

TEST(Distinguish, TheFormulaSeparatesTheTwoStatesAndNoEquivalentOnes) {
  for_each_seed(900, [&](unsigned seed) {
    Random engine(seed);
    const Graph graph = random_graph(engine, 2 + engine() % 30, 1 + engine() % 2);
    const auto equivalence = static_cast<Equivalence>(seed % 3);
    Budget budget;
    const Quotient quotient = minimise(graph, {equivalence}, budget);
    const auto one = id_at<StateId>(engine() % quotient.graph.size());
    const auto other = id_at<StateId>(engine() % quotient.graph.size());
    if (one == other) return;
    const Distinction distinction = distinguish(quotient.graph, equivalence, one, other, budget);

    Store store;
    store.actions.make("a");
    store.actions.make("b");
    const FormulaId formula = to_formula(store, distinction);
    const std::vector<bool> of_classes = naive_denotation(store, quotient.graph, formula);
    ASSERT_TRUE(of_classes[index(one)] && !of_classes[index(other)]);
    const std::vector<bool> of_states = naive_denotation(store, graph, formula);
    for (std::size_t state = 0; state < graph.size(); ++state) {
      ASSERT_EQ(of_states[state], of_classes[index(quotient.class_of[state])]);
    }
    if (equivalence == Equivalence::branching) return;
    const Graph moves = equivalence == Equivalence::weak ? saturate(quotient.graph, budget) : quotient.graph;
    ASSERT_EQ(depth_of(distinction), first_level_apart(moves, one, other));
  });
}

}  // namespace
}  // namespace ssar
