#pragma once

#include <memory>
#include <optional>

#include "evidence/sequent_proof.h"
#include "kernel/claim.h"

namespace ssar::sequent {

struct OpenGoal {
  Sequent sequent;
  const char* why = "";
};

// Looks for a cyclic proof. What it finds is a proposal until verify/ has accepted it.
class ProofSearch {
 public:
  static constexpr unsigned kRounds = 10;
  static constexpr unsigned kFirstRoundWithLemmas = 1;
  static constexpr std::uint64_t kFullEffort = 100'000;
  static constexpr std::uint64_t kEffortOnAGuess = 12'000;

  // Nothing is assumed of the lemmas: a proof that uses one contains its proof. Each sequent counts as a state.
  ProofSearch(Store& store, const Claim& claim, const std::vector<const Claim*>& lemmas, Budget& budget);
  ~ProofSearch();

  // Later rounds allow larger sequents, use lemmas, and try the rules in other orders. The effort of a round is
  // counted, not timed, so its outcome does not depend on the machine.
  std::optional<Proof> run(unsigned round, std::uint64_t effort = kFullEffort);
  // Where the search first got stuck; or, if it never did, where it stands.
  OpenGoal open_goal() const;

 private:
  class Graph;
  std::unique_ptr<Graph> graph_;
};

}  // namespace ssar::sequent
