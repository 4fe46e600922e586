#pragma once

#include <map>
#include <optional>
#include <random>
#include <vector>

#include "engine/proof/sequent/candidates.h"
#include "evidence/sequent_proof.h"
#include "kernel/claim.h"

namespace ssar::sequent {

// Looks for small processes that, in the holes, make all of the left side true and all of the right side false.
class Refuter {
 public:
  using Instances = std::vector<Instance>;  // in the order of holes_of()

  Refuter(Store& store, const Claim& claim, Budget& budget);

  // Each round tries other and larger candidates, the same ones in every run. The result is as small as dropping single
  // moves can make it.
  std::optional<Instances> run(unsigned round);

 private:
  // An assertion, and what stands in its own holes.
  using Question = std::pair<std::size_t, std::vector<ProcId>>;

  Question question(std::size_t assertion, const Replacements& filling) const;
  Replacements filling_of(const Instances& instances);
  std::optional<bool> has_verdict(std::size_t assertion, const Replacements& filling);
  bool refutes(const Instances& instances);
  ProcId process_of(const Instance& instance);
  Instance candidate(std::size_t hole, unsigned round);
  Instance draw_for(std::size_t hole, unsigned round);
  Instances shrink(Instances instances);
  std::size_t below(std::size_t bound) { return random_() % bound; }

  Store& store_;
  Budget& budget_;
  std::vector<Assertion> assertions_;
  std::size_t assumptions_;
  std::vector<ProcId> holes_;
  std::vector<Candidates> candidates_;  // for each hole
  std::vector<FormulaId> wanted_;       // for each assertion: its formula, negated if it stands on the right
  std::uint64_t states_per_check_ = 0;
  std::uint64_t effort_ = 0;
  std::map<Instance, ProcId> processes_;
  std::map<Question, std::optional<bool>> verdicts_;
  std::mt19937 random_;
};

}  // namespace ssar::sequent
