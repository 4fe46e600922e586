#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/node_hash_map.h>

#include <deque>
#include <optional>
#include <vector>

#include "engine/equiv/tau_structure.h"

namespace ssar {

// The deterministic form of a specification, built as it is asked about: a node is the set of states that a trace can
// lead to. Node 0 belongs to the empty trace.
class NormalForm {
 public:
  using Node = std::uint32_t;

  // Thrown by one that is made from a space, once it has looked at more edges than it may.
  struct OutOfWork {};

  NormalForm(const Graph& graph, Budget& budget);
  // Asks the space only about the states that it needs, so that may be infinite.
  NormalForm(StateSpace& space, std::size_t most_work, Budget& budget);

  // Nothing if no state of the node has the action, which is visible.
  std::optional<Node> after(Node node, ActionId action);
  bool diverges(Node node) const { return nodes_[node].diverges; }
  // Nothing if some stable state of the node offers no more than `offered`, which is sorted. Else a few actions
  // outside of it, such that no stable state refuses them all.
  std::optional<std::vector<ActionId>> forbidden_refusal(Node node, const std::vector<ActionId>& offered) const;
  // The visible actions of the node's states, sorted.
  const std::vector<ActionId>& initials(Node node);
  // What its stable states offer, the smallest first.
  const std::vector<std::vector<ActionId>>& offers(Node node) const { return nodes_[node].offers; }
  // Sorted.
  const std::vector<StateId>& states(Node node) const { return *nodes_[node].states; }
  std::size_t size() const { return nodes_.size(); }

 private:
  struct Entry {
    const std::vector<StateId>* states = nullptr;
    bool diverges = false;
    std::vector<std::vector<ActionId>> offers;  // of the stable states, each once, the smallest first
    std::optional<std::vector<ActionId>> initials;
    std::size_t questions = 0;
    std::vector<Graph::Edge> edges;  // of all its states, sorted; made once it was asked about many actions
  };

  std::span<const Graph::Edge> edges_of(StateId state);
  std::span<const Graph::Edge> edges_on(StateId state, ActionId action);
  void close(std::vector<StateId>& states);
  bool has_tau_cycle(const std::vector<StateId>& closed);
  std::vector<StateId> targets_of(Node node, ActionId action);
  Node node_of(const std::vector<StateId>& seeds);
  Node add_node(std::vector<StateId> closed);

  const Graph* graph_ = nullptr;
  StateSpace* space_ = nullptr;
  Budget& budget_;
  std::optional<TauClosure> closure_;                             // of the graph
  absl::flat_hash_map<StateId, std::vector<Graph::Edge>> asked_;  // of the space
  std::size_t work_left_ = 0;
  std::vector<bool> on_cycle_;
  std::deque<Entry> nodes_;
  absl::node_hash_map<std::vector<StateId>, Node> numbers_;
  absl::flat_hash_map<std::vector<StateId>, Node> by_seeds_;  // where the closure under tau is much larger
  absl::flat_hash_map<std::pair<Node, ActionId>, std::optional<Node>> successors_;
};

// The whole normal form as a graph with the same traces, stable failures and divergences. A node is one state, with a
// tau to one more for each of its least offers, unless it offers all that it can do.
Graph normalised(const Graph& graph, Budget& budget);

}  // namespace ssar
