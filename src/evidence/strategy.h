#pragma once

#include <optional>
#include <vector>

#include "evidence/trace.h"
#include "kernel/formula.h"

namespace ssar {

// The part of the model-checking game that the winner's strategy allows, from node 0.
//
// A node stands for its formula *flattened*. A variable is replaced once by its body, unless that is a variable too
// (then the body is the only option). The options of a conjunction are its operands, with conjunctions among them
// opened in turn, and each box among them (or the box that the formula is) gives one option per matching move. A
// disjunction and diamonds are dual. The refuter picks at conjunctions and boxes, the prover at their duals. Where the
// winner picks there is one edge; where the loser does, one for each option. Constants, `terminated` and path
// quantifiers have no edges.
struct Strategy {
  struct Edge {
    std::uint32_t node = 0;
    std::optional<Move> move;               // absent for an option at the same state
    FormulaId modality = FormulaId::truth;  // the one that the move answers
  };
  struct Node {
    StateId state{};
    FormulaId formula = FormulaId::truth;
    std::vector<Edge> edges;
  };

  bool holds = false;  // who wins
  std::vector<Node> nodes;
  bool truncated = false;  // nodes at the rim lack their edges
};

}  // namespace ssar
