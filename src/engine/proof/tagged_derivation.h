#pragma once

#include <deque>

#include "base/limits.h"
#include "engine/proof/tagged_rules.h"
#include "evidence/note.h"
#include "evidence/strategy.h"
#include "space/state_space.h"

namespace ssar::tagged {

using StepId = std::uint32_t;

struct ProofStep {
  Sequent goal;
  std::string rule;
  std::optional<std::size_t> pick;  // for a disjunction or a diamond, the option that is the premise
  std::vector<StepId> premises;
};

// A proof as a graph, from step 0. The outermost variable on each of its cycles is a ν, so that it unfolds into a
// finite tagged tree, which can be exponentially larger. The rules are read off a winning strategy as they are asked
// for.
class Derivation {
 public:
  // `strategy` is the prover's, and whole. The terms of `space` are the normal ones of Rules.
  Derivation(Store& store, StateSpace& space, Strategy strategy, Budget& budget);

  // The reference stays valid.
  const ProofStep& step(StepId id);
  // The steps that have been named so far.
  std::size_t size() const { return steps_.size(); }
  Calculus& calculus() { return calculus_; }

 private:
  using Node = std::uint32_t;  // of the strategy
  using Key = std::tuple<Node, ProcId, FormulaId, ContextId>;

  StepId add(Node node, const Sequent& goal);
  StepId premise(Node node, const Sequent& goal, const Sequent& option);
  bool stays_in_node(const Sequent& goal, const Sequent& option) const;
  bool leads_to_choice(Node node, const Sequent& goal, const Sequent& option);

  Store& store_;
  StateSpace& space_;
  Strategy strategy_;
  Budget& budget_;
  Calculus calculus_;
  absl::flat_hash_map<std::pair<ProcId, FormulaId>, Node> nodes_;
  std::deque<ProofStep> steps_;
  std::vector<Node> node_of_step_;
  absl::flat_hash_map<Key, StepId> numbers_;
  absl::flat_hash_map<Key, bool> leads_;
};

// Every step, for verify/tagged.cpp.
Certificate certify(Derivation& derivation);

}  // namespace ssar::tagged
