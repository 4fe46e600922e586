#pragma once

#include "carry/transaction/solver.h"
#include "engine/engine.h"
#include "kernel/refine/chain.h"

namespace ssar::transaction {

constexpr const char* kRuleName = "transaction rule";

// What the rule is asked about one level of a claim.
struct Subject {
  Subject(Store& store, const Claim& claim, std::size_t level, Budget& budget);

  Leg leg;
  ProcId unrefined;
  std::vector<Step> steps;  // from there to the level
  Substitution bodies;
};

// Whether the rule speaks of claims of this kind.
bool is_of_known_kind(const Goal& goal);
// The process that runs: for `[T=` the right side.
ProcId system_of(const Goal& goal);
Question question_of(const Goal& goal, const Parts& parts, Effort& effort);

// Takes a goal to its verdict. It keeps its last study and solver, also when it has thrown Declined.
class Inquiry {
 public:
  Inquiry(const Goal& goal, const Subject& subject, Parts parts, SolverOptions options, Effort& effort);

  Verdict decide();
  // The run of the failure, for the goal's process.
  Trace trace() const;

  Study* study() const { return study_.get(); }
  Solver* solver() const { return solver_.get(); }

 private:
  bool is_decided_by(Question question);

  const Goal& goal_;
  const Subject& subject_;
  Parts parts_;
  SolverOptions options_;
  Effort& effort_;
  std::unique_ptr<Study> study_;
  std::unique_ptr<Solver> solver_;
};

}  // namespace ssar::transaction
