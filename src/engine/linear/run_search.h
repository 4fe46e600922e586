#pragma once

#include <optional>
#include <vector>

#include "engine/linear/cores.h"
#include "engine/linear/product.h"

namespace ssar::linear {

// Whether some fair run from a state satisfies one path formula. The product is built breadth first, which is fair to
// every branch of an infinite state space, and searched for cores whenever it has grown by a constant factor. What one
// question decides serves all later ones.
class RunSearch {
 public:
  using Node = Product::Node;

  // With `needs_cycle`, a finite run does not count as found even if every way to go on would do.
  RunSearch(const Runs& runs, FormulaId formula, bool is_negated, bool needs_cycle = false);

  // Nothing if that takes more than about `max_work`, where an edge counts 1 and a node 16.
  std::optional<bool> find(StateId state, std::size_t max_work = SIZE_MAX);
  // So far, with each node counted once.
  std::size_t work() const { return fresh_work_; }

  // The rest serves Lassos. From a state where a run was found, such nodes lead to an end or into a core.
  bool may_lead_to_run(Node node) const {
    return node < status_.size() && (status_[node] == Status::expanded || status_[node] == Status::good);
  }
  bool is_end(Node node) const { return accepts_ends_ && product_.automaton().is_finished(product_.control(node)); }
  // 0 if it lies in none.
  std::uint32_t core_of(Node node) const { return node < core_ids_.size() ? core_ids_[node] : 0; }
  bool stays_in_core(Node from, const Product::Edge& edge) {
    return core_of(edge.target) == core_of(from) && !cores_.is_banned(from, edge, banned_[core_of(from)]);
  }
  Product& product() { return product_; }

 private:
  enum class Status : std::uint8_t {
    unseen,    // by the question in hand
    queued,    // on its frontier
    expanded,  // each successor is decided or was seen
    good,      // a run is known
    dead,      // there is none
  };

  bool should_stop() const { return is_found_ && !is_thorough_; }
  void reach(Node node);
  void expand(Node node);
  void expand_until(std::size_t work);
  void walk(Node node, std::size_t until);
  void probe(std::size_t work);
  bool grow(std::size_t round);
  void find_cores();
  void pass_back();
  void conclude();

  Runs runs_;
  Product product_;
  CoreFinder<Product> cores_;
  PartSearch<Product::Cursor> components_;
  bool needs_cycle_;
  bool accepts_ends_;
  LargeArray<Status> status_;
  LargeArray<std::uint32_t> core_ids_;
  std::vector<Marks> banned_{Marks{}};  // by core
  std::size_t fresh_work_ = 0;
  std::size_t rework_ = 0;  // on nodes that earlier questions left undecided

  // Of the question in hand.
  std::vector<Node> visited_;
  std::size_t head_ = 0;  // all visited nodes before it were expanded
  std::size_t work_ = 0;
  bool is_found_ = false;
  bool is_thorough_ = false;
  bool has_all_cores_ = false;  // of the expanded nodes

  std::vector<StateId> batch_;
  absl::flat_hash_map<RunGraph::Label, std::size_t> last_taken_;  // by label: when a walk did
  std::size_t steps_walked_ = 0;
};

}  // namespace ssar::linear
