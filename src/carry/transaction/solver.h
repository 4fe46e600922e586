#pragma once

#include <memory>

#include "carry/transaction/bodies.h"
#include "carry/transaction/probe.h"
#include "carry/transaction/serial.h"

namespace ssar::transaction {

// All that the pairs alone say about a system and a question. It explores no state of the whole.
struct Study {
  Study(Store& store, const Parts& network, Question asked, const Substitution& substitution, Effort& effort);

  const Parts& parts;
  Question question;
  System system;
  Invariants invariants;
  Movers movers;
  std::vector<Body> bodies;
  std::vector<Split> splits;  // at most one for each body
  Phases phases;
  WaitGraph waits;  // if the question needs progress
};

// The conditions of the rule. A test drops one, and finds a wrong verdict.
struct Conditions {
  bool two_phase = true;
  bool finishes = true;
  bool never_waits = true;
  bool ordered = true;
  bool probes = true;  // no condition, but the searches for a real run would hide most of what a dropped one costs
};

struct SolverOptions {
  // The rule declines where the places that it need not store multiply the states by less than two to this power.
  double least_gain = 0;
  std::size_t most_states = 4'000'000;
  std::size_t most_states_if_crowded = SIZE_MAX;  // where the threads' places at rest alone have very many combinations
  std::uint64_t units = 6'000'000'000;            // of effort, once the gain is known to be enough
  Conditions conditions;
};

// The first time that each condition was unmet. The rule then searches for a real run, and failing that, splits.
struct Diagnosis {
  std::vector<Hindrance> cycle;  // with the moves alone: its waits belong to an earlier graph
  std::optional<Position> dead_end;
  bool is_dead_end_late = false;
  std::vector<ThreadId> few_threads;  // that were searched alone, for a split
  bool is_found_by_few = false;
  bool is_found_by_cycle = false;
};

// Decides the question of a study by its serial system. It may throw Declined, and then still has its diagnosis.
class Solver {
 public:
  Solver(const Store& store, Study& study, SolverOptions options, Effort& effort);

  // Leaves neither outcome where a target is out of reach, but perhaps nowhere that the claim asks for it.
  void solve();

  bool holds() const { return holds_; }
  const std::optional<Failure>& failure() const { return failure_; }
  const Diagnosis& diagnosis() const { return diagnosis_; }
  // The last one, if it came to that.
  Serial* serial() const { return serial_.get(); }
  std::size_t states() const;

 private:
  void find_all_phases();
  void search_few_threads();
  bool run_round();
  bool probe_suspects(const Serial& serial);
  bool probe_cycles();
  bool pin_offenders();
  void judge_targets();
  std::size_t cap_on_states() const;

  Study& study_;
  const System& system_;
  SolverOptions options_;
  Effort& effort_;
  Probe probe_;
  std::vector<std::vector<bool>> pinned_;
  double gain_ = 0;
  double crowding_ = 0;
  std::unique_ptr<Serial> serial_;
  std::size_t states_of_few_ = 0;
  bool holds_ = false;
  std::optional<Failure> failure_;
  Diagnosis diagnosis_;
};

}  // namespace ssar::transaction
