#include "equiv/definitions.h"

#include <algorithm>
#include <functional>

namespace ssar {
namespace {

using Answers = std::function<bool(const NaiveRelation&, std::size_t, Graph::Edge, std::size_t)>;

std::span<const Graph::Edge> edges_at(const Graph& graph, std::size_t state) {
  return graph.edges_of(id_at<StateId>(state));
}

template <typename Test>
bool some_move(const Graph& graph, std::size_t state, ActionId action, Test test) {
  return std::ranges::any_of(edges_at(graph, state),
                             [&](Graph::Edge edge) { return edge.action == action && test(index(edge.target)); });
}

template <typename Test>
bool some_of(const std::vector<bool>& states, Test test) {
  for (std::size_t state = 0; state < states.size(); ++state) {
    if (states[state] && test(state)) return true;
  }
  return false;
}

NaiveRelation greatest(const Graph& graph, NaiveRelation related, bool symmetric, const Answers& answers) {
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t s = 0; s < graph.size(); ++s) {
      for (std::size_t t = 0; t < graph.size(); ++t) {
        const auto answered = [&](Graph::Edge edge) { return answers(related, s, edge, t); };
        if (!related[s][t] || std::ranges::all_of(edges_at(graph, s), answered)) continue;
        related[s][t] = false;
        if (symmetric) related[t][s] = false;
        changed = true;
      }
    }
  }
  return related;
}

Answers strong_answers(const Graph& graph) {
  return [&graph](const NaiveRelation& related, std::size_t, Graph::Edge edge, std::size_t t) {
    return some_move(graph, t, edge.action, [&](std::size_t next) { return related[index(edge.target)][next]; });
  };
}

// In a finite graph, divergence within a class is reaching a tau cycle within it.
Graph with_divergence_marked(const Graph& graph) {
  const NaiveRelation silent = naive_silent_paths(graph);
  Graph marked;
  for (std::size_t state = 0; state < graph.size(); ++state) {
    for (const Graph::Edge& edge : edges_at(graph, state)) marked.edges.push_back(edge);
    if (some_move(graph, state, ActionId::tau, [&](std::size_t next) { return silent[next][state]; })) {
      marked.edges.push_back({ActionId::idle, id_at<StateId>(state)});
    }
    marked.finish_state(graph.terminated[state]);
  }
  return marked;
}

}  // namespace

Graph random_graph(Random& engine, std::size_t states, std::size_t actions) {
  Graph graph;
  const std::size_t silent_share = engine() % 8;
  const std::size_t density = 2 + engine() % 3;
  const bool forward = engine() % 2 == 0;
  for (std::size_t state = 0; state < states; ++state) {
    const std::size_t first = forward ? state + 1 : 0;
    const std::size_t degree = first == states ? 0 : engine() % 12 == 0 ? 40 : engine() % density;
    for (std::size_t edge = 0; edge < degree; ++edge) {
      const ActionId action = engine() % 10 < silent_share ? ActionId::tau : id_at<ActionId>(2 + engine() % actions);
      graph.edges.push_back({action, id_at<StateId>(first + engine() % (states - first))});
    }
    graph.finish_state(degree == 0 && engine() % 2 == 0);
  }
  return graph;
}

NaiveRelation naive_silent_paths(const Graph& graph) {
  NaiveRelation reaches(graph.size(), std::vector<bool>(graph.size()));
  const std::function<void(std::size_t, std::size_t)> visit = [&](std::size_t from, std::size_t state) {
    if (reaches[from][state]) return;
    reaches[from][state] = true;
    for (const Graph::Edge& edge : edges_at(graph, state)) {
      if (edge.action == ActionId::tau) visit(from, index(edge.target));
    }
  };
  for (std::size_t state = 0; state < graph.size(); ++state) visit(state, state);
  return reaches;
}

NaiveRelation naive_similarity(const Graph& graph) {
  return greatest(graph, NaiveRelation(graph.size(), std::vector(graph.size(), true)), false, strong_answers(graph));
}

NaiveRelation naive_bisimilarity(const Graph& graph, const MinimiseOptions& options) {
  if (options.keep_divergence) {
    return naive_bisimilarity(with_divergence_marked(graph), {options.equivalence, options.keep_termination});
  }
  NaiveRelation start(graph.size(), std::vector(graph.size(), true));
  for (std::size_t s = 0; options.keep_termination && s < graph.size(); ++s) {
    for (std::size_t t = 0; t < graph.size(); ++t) start[s][t] = graph.terminated[s] == graph.terminated[t];
  }
  if (options.equivalence == Equivalence::strong) return greatest(graph, start, true, strong_answers(graph));
  const NaiveRelation silent = naive_silent_paths(graph);
  return greatest(graph, start, true,
                  [&](const NaiveRelation& related, std::size_t s, Graph::Edge edge, std::size_t t) {
                    const auto matches = [&](std::size_t state) { return related[index(edge.target)][state]; };
                    if (edge.action == ActionId::tau && matches(t)) return true;
                    return some_of(silent[t], [&](std::size_t before) {
                      if (options.equivalence == Equivalence::branching) {
                        return related[s][before] && some_move(graph, before, edge.action, matches);
                      }
                      return some_move(graph, before, edge.action,
                                       [&](std::size_t after) { return some_of(silent[after], matches); });
                    });
                  });
}

}  // namespace ssar
