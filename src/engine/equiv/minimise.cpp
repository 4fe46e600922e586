#include "engine/equiv/minimise.h"

#include <algorithm>
#include <numeric>

#include "engine/equiv/refine_partition.h"
#include "engine/equiv/tau_structure.h"

namespace ssar {
namespace {

// No process performs it, so a loop on it can stand for divergence.
constexpr ActionId kDivergence = ActionId::idle;

enum class TauLoops { keep, drop };

// `image` maps the states onto 0 .. count - 1. Each state that is `looping` gives its image a loop on `loop`.
Graph merge_states(const Graph& graph, const Partition& image, TauLoops tau_loops, const std::vector<bool>& looping,
                   ActionId loop, Budget& budget) {
  std::vector<std::uint32_t> ends(image.count + 1);
  for (const std::uint32_t block : image.block_of) ++ends[block + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<StateId> members(graph.size());
  for (std::size_t state = 0; state < graph.size(); ++state) {
    members[ends[image.block_of[state]]++] = id_at<StateId>(state);
  }

  Graph merged;
  budget.reserve_memory(graph.edges.size() * sizeof(Graph::Edge));
  merged.edges.reserve(graph.edges.size());
  std::size_t next = 0;
  for (std::uint32_t block = 0; block < image.count; ++block) {
    bool ends_well = false;
    bool gets_stuck = false;
    for (; next < ends[block]; ++next) {
      budget.tick();
      const StateId state = members[next];
      const auto edges = graph.edges_of(state);
      if (edges.empty()) (graph.terminated[index(state)] ? ends_well : gets_stuck) = true;
      if (!looping.empty() && looping[index(state)]) merged.edges.push_back({loop, id_at<StateId>(block)});
      for (const Graph::Edge& edge : edges) {
        const std::uint32_t target = image.block_of[index(edge.target)];
        if (tau_loops == TauLoops::drop && edge.action == ActionId::tau && target == block) continue;
        merged.edges.push_back({edge.action, id_at<StateId>(target)});
      }
    }
    merged.finish_state(ends_well && !gets_stuck && merged.edges.size() == merged.starts.back());
  }
  return merged;
}

Partition coarsest(const Graph& graph, Tau tau, const MinimiseOptions& options, Budget& budget) {
  Partition partition{std::vector<std::uint32_t>(graph.size()), 2};
  if (options.keep_termination) std::ranges::copy(graph.terminated, partition.block_of.begin());
  partition.renumber();
  refine_roughly(graph, tau, partition, budget);
  refine_exactly(graph, tau, partition, budget);
  return partition;
}

Partition compose_partitions(Partition first, const Partition& then) {
  for (std::uint32_t& block : first.block_of) block = then.block_of[block];
  first.count = then.count;
  first.renumber();
  return first;
}

Partition branching_classes(const Graph& graph, const MinimiseOptions& options, std::vector<bool>& divergent,
                            Budget& budget) {
  TauComponents components = tau_components(graph, budget);
  if (options.keep_divergence) divergent = std::move(components.on_cycle);
  const Graph acyclic = merge_states(graph, components.partition, TauLoops::drop, divergent, kDivergence, budget);
  return compose_partitions(std::move(components.partition), coarsest(acyclic, Tau::silent, options, budget));
}

}  // namespace

Quotient minimise(const Graph& graph, const MinimiseOptions& options, Budget& budget) {
  const bool strong = options.equivalence == Equivalence::strong;
  std::vector<bool> divergent;
  Partition classes =
      strong ? coarsest(graph, Tau::visible, options, budget) : branching_classes(graph, options, divergent, budget);
  if (options.equivalence == Equivalence::weak) {
    const Graph reduced = merge_states(graph, classes, TauLoops::drop, divergent, kDivergence, budget);
    classes =
        compose_partitions(std::move(classes), coarsest(saturate(reduced, budget), Tau::visible, options, budget));
  }
  Quotient quotient{
      merge_states(graph, classes, strong ? TauLoops::keep : TauLoops::drop, divergent, ActionId::tau, budget)};
  quotient.class_of.reserve(graph.size());
  for (const std::uint32_t block : classes.block_of) quotient.class_of.push_back(id_at<StateId>(block));
  return quotient;
}

Graph saturate(const Graph& graph, Budget& budget) {
  Graph weak;
  TauClosure closure(graph, budget);
  std::vector<Graph::Edge> visible;
  std::vector<StateId> states;
  const auto add_moves = [&](ActionId action) {
    closure.close(states);
    if (weak.edges.size() + states.size() > weak.edges.capacity()) {
      budget.reserve_memory(weak.edges.size() * sizeof(Graph::Edge));
    }
    for (const StateId target : states) weak.edges.push_back({action, target});
  };
  for (std::size_t source = 0; source < graph.size(); ++source) {
    states = {id_at<StateId>(source)};
    add_moves(ActionId::tau);
    visible.clear();
    for (const StateId state : states) {
      const auto edges = graph.edges_of(state).subspan(edges_on(graph, state, ActionId::tau).size());
      visible.insert(visible.end(), edges.begin(), edges.end());
    }
    std::ranges::sort(visible);
    for (std::size_t at = 0; at < visible.size();) {
      const ActionId action = visible[at].action;
      states.clear();
      for (; at < visible.size() && visible[at].action == action; ++at) states.push_back(visible[at].target);
      add_moves(action);
    }
    weak.finish_state(graph.terminated[source]);
  }
  return weak;
}

}  // namespace ssar
