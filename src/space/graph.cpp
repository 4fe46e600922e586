#include "space/graph.h"

#include <algorithm>

namespace ssar {

void Graph::finish_state(bool is_terminated) {
  const auto first = edges.begin() + static_cast<std::ptrdiff_t>(starts.back());
  std::sort(first, edges.end());
  edges.erase(std::unique(first, edges.end()), edges.end());
  starts.push_back(edges.size());
  terminated.push_back(is_terminated);
}

Graph explore(StateSpace& space, Budget& budget) {
  Graph graph;
  explore_further(graph, space, SIZE_MAX, budget);
  return graph;
}

bool explore_further(Graph& graph, StateSpace& space, std::size_t states, Budget& budget) {
  constexpr std::size_t kBatch = 64;
  std::vector<StateId> batch;
  std::vector<Move> moves;
  std::vector<std::uint32_t> ends;
  while (graph.size() < std::min(states, space.size())) {
    budget.tick();
    batch.clear();
    moves.clear();
    ends.clear();
    for (std::size_t next = graph.size(); next < space.size() && batch.size() < kBatch; ++next) {
      batch.push_back(id_at<StateId>(next));
    }
    space.batch_moves(batch, moves, ends);
    if (graph.edges.size() + moves.size() > graph.edges.capacity()) {
      budget.reserve_memory(graph.edges.size() * sizeof(Graph::Edge));
    }
    std::size_t begin = 0;
    for (std::size_t at = 0; at < batch.size(); begin = ends[at++]) {
      for (std::size_t move = begin; move < ends[at]; ++move) {
        graph.edges.push_back({moves[move].action, moves[move].target});
      }
      graph.finish_state(begin == ends[at] && space.terminated(batch[at]));
    }
  }
  return graph.size() == space.size();
}

}  // namespace ssar
