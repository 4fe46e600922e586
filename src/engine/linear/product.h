#pragma once

#include <absl/container/flat_hash_map.h>

#include <vector>

#include "engine/linear/assumptions.h"
#include "engine/linear/automaton.h"

namespace ssar::linear {

// What all path quantifiers of a claim share.
struct Runs {
  const Store& store;
  RunGraph& graph;
  Assumptions& assumptions;
  const StateOracle& oracle;
  Budget& budget;
};

// The pairs of a state and a state of the automaton. They come in pages of one automaton state and 16 successive
// states, so what is known of them fits in dense arrays. No edge is stored: each is worked out from a move and a table.
class Product {
 public:
  using Node = std::uint32_t;
  struct Edge {
    Node target;
    StateId state;  // of the target
    RunGraph::Label label;
    std::uint32_t transition;
  };
  struct Cursor {
    RunGraph::Place place = 0;  // 0 before the first move
    std::uint32_t taken = 0;
  };

  Product(const Runs& runs, FormulaId formula, bool is_negated);

  Node node(Automaton::State control, StateId state) {
    const std::uint32_t block = index(state) >> kPageBits;
    const bool is_listed = control < listed_pages_.size() && block < listed_pages_[control].size();
    std::uint32_t page = is_listed ? listed_pages_[control][block] : 0;
    if (page == 0) page = find_page(control, block);
    return page << kPageBits | (index(state) & kPageMask);
  }
  // All nodes are below this.
  std::size_t size() const { return row_ids_.size(); }
  Automaton::State control(Node node) const { return pages_[node >> kPageBits].control; }
  StateId state(Node node) const {
    return id_at<StateId>(pages_[node >> kPageBits].block << kPageBits | (node & kPageMask));
  }

  // Finds the moves and the atoms of the node. Only an open node has edges.
  void open(Node node);
  bool is_open(Node node) const { return row_ids_[node] != 0; }

  template <typename Accept>
  bool find_edge(Node from, Cursor& cursor, Accept accept) {
    const StateId source = state(from);
    Row& row = rows_[row_ids_[from]];
    std::uint32_t skip = cursor.taken;
    for (auto place = cursor.place == 0 ? graph_.first(source) : cursor.place; place != RunGraph::kEnd; skip = 0) {
      const RunGraph::Entry move = graph_.read(source, place);
      if (move.label >= row.ranges.size() || row.ranges[move.label].end == kUnknown) fill(row, move.label);
      const Automaton::Range range = row.ranges[move.label];
      for (std::uint32_t at = range.begin + skip; at < range.end; ++at) {
        if (accept(Edge{node(automaton_.transition(at).target, move.target), move.target, move.label, at})) {
          cursor = {place, at + 1 - range.begin};
          return true;
        }
      }
      place = move.next;
    }
    return false;
  }
  template <typename Visit>
  void for_each_edge(Node from, Visit visit) {
    Cursor cursor;
    find_edge(from, cursor, [&](const Edge& edge) {
      visit(edge);
      return false;
    });
  }
  template <typename Test>
  bool any_colour(Node from, const Edge& edge, Test test) {
    return test(automaton_.transition(edge.transition).colour) ||
           runs_.assumptions.any_colour(state(from), edge.label, edge.state, test);
  }
  Move move(const Edge& edge) const { return graph_.move(edge.label, edge.state); }

  const Automaton& automaton() const { return automaton_; }

 private:
  static constexpr unsigned kPageBits = 4;
  static constexpr std::uint32_t kPageMask = (1U << kPageBits) - 1;
  static constexpr std::size_t kListedControls = 128;
  static constexpr std::uint32_t kUnknown = UINT32_MAX;

  struct Page {
    Automaton::State control;
    std::uint32_t block;
  };
  // The transitions of an automaton state at those states where the same atoms hold.
  struct Row {
    Automaton::State control = 0;
    Marks atoms;
    std::vector<Automaton::Range> ranges;  // by label
  };

  std::uint32_t find_page(Automaton::State control, std::uint32_t block);
  std::uint32_t row_of(Automaton::State control, const Marks& atoms);
  void fill(Row& row, RunGraph::Label label);

  Runs runs_;
  RunGraph& graph_;
  Automaton automaton_;
  LargeArray<Page> pages_{1};
  std::vector<std::vector<std::uint32_t>> listed_pages_;
  absl::flat_hash_map<std::pair<Automaton::State, std::uint32_t>, std::uint32_t> hashed_pages_;
  LargeArray<std::uint32_t> row_ids_;
  std::vector<Row> rows_{Row{}};
  absl::flat_hash_map<std::pair<Automaton::State, Marks>, std::uint32_t> rows_by_atoms_;
  std::vector<std::uint32_t> last_rows_;  // by automaton state: spares most look-ups in rows_by_atoms_
};

}  // namespace ssar::linear
