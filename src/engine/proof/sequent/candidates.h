#pragma once

#include <map>
#include <optional>
#include <random>
#include <set>
#include <vector>

#include "evidence/sequent_proof.h"

namespace ssar::sequent {

// Draws small processes over the actions of a hole. They are only proposals: the model checker judges them.
class Candidates {
 public:
  Candidates(const Store& store, ProcId hole, std::mt19937& random);

  Instance random_graph(std::size_t size);
  // Spells out random paths through the formulas, as a long counterexample is all but never hit by chance.
  Instance along(const std::vector<FormulaId>& formulas, std::size_t length);
  // A tableau with random choices, as an assumption that asks for much is all but never met by chance. States that have
  // the same formulas to satisfy are mostly one, whether or not a least fixed point allows that cycle.
  Instance satisfying(const std::set<FormulaId>& formulas, std::size_t most_states);

 private:
  using Demands = std::set<FormulaId>;
  using Successors = std::vector<std::pair<ActionId, Demands>>;

  std::optional<Demands> atoms_of(const Demands& demands);
  std::optional<Successors> successors_for(const Demands& atoms);
  std::vector<ActionId> actions_of(FormulaId modality) const;
  std::size_t below(std::size_t bound) { return random_() % bound; }

  const Store& store_;
  std::mt19937& random_;
  std::vector<ActionId> actions_;  // in the order of their text
};

// Without the states that cannot be reached, and with no move twice.
Instance reachable_part(const Instance& instance);

}  // namespace ssar::sequent
