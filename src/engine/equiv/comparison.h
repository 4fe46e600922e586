#pragma once

#include <optional>

#include "engine/equiv/minimise.h"
#include "engine/equiv/refinement.h"
#include "engine/equiv/simulation.h"
#include "kernel/claim.h"

namespace ssar {

// Two graphs as one. The states of the second follow those of the first.
struct SideBySide {
  Graph graph;
  StateId second{};
};

SideBySide explore_both(StateSpace& first, StateSpace& second, Budget& budget);

// Breadth first, until more than `horizon` states of a side are found. The states beyond get no edges.
SideBySide explore_beginnings(StateSpace& first, StateSpace& second, std::size_t horizon, Budget& budget);

// Decides a bisimilarity, or `simulates`, between the initial states of the two sides.
class ClassComparison {
 public:
  ClassComparison(SideBySide both, ClaimKind kind, Budget& budget);
  ClassComparison(const ClassComparison&) = delete;
  ClassComparison& operator=(const ClassComparison&) = delete;

  bool holds() const { return game_ ? game_->holds() : second_ == StateSpace::kInitial; }
  // If not: a formula that only the first side satisfies, or for `simulates` only the second.
  Distinction distinction(Budget& budget) const;

 private:
  Equivalence equivalence_;
  Quotient quotient_;
  StateId second_;
  std::optional<SimulationGame> game_;  // refers to the quotient
};

// The equivalence of a claim; for `simulates`, the one that it cannot see through.
Equivalence equivalence_of(ClaimKind kind);

// For `divergence free`, the three refinements and the claims about a process itself.
RefinementModel model_of(ClaimKind kind);

}  // namespace ssar
