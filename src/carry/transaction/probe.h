#pragma once

#include <absl/functional/function_ref.h>

#include <optional>

#include "carry/transaction/solo.h"
#include "carry/transaction/waits.h"

namespace ssar::transaction {

// A real run, and why the claim fails after it.
struct Failure {
  enum class Kind {
    breach,    // a monitor says so
    deadlock,  // nothing can move
    blocked,   // the target is asked, and out of prospect
    hopeless,  // the target is asked, and the serial system has no way to it
  };
  Kind kind = Kind::breach;
  Run run;
  std::uint32_t target = 0;
};

// Tries to make a failure of a suspicious run, by letting one thread at a time go on. It is a heuristic and needs none
// of the rule's conditions: each run is real, and its end is tested.
class Probe {
 public:
  Probe(const Store& store, const Parts& parts, const System& system, const Question& question, Effort& effort)
      : store_(store), parts_(parts), system_(system), question_(question), effort_(effort), solo_(system, effort) {}

  // Tests the end of the run as it is.
  std::optional<Failure> judge(const Run& run);
  // Drives every thread to where it cannot move.
  std::optional<Failure> after(Run run);
  // First leads the threads of the cycle to their places in it, and others into the tangle while those can still move.
  std::optional<Failure> around(Run run, const WaitGraph& graph, std::span<const Hindrance> cycle);

  // Without the private moves at the end of each thread's share, which the failure does not need.
  Run trimmed(const Run& run) const;
  bool is_asked(std::uint32_t target, std::span<const Turn> run);

 private:
  bool lead(ThreadId thread, Run& run, State& state, absl::FunctionRef<bool(Place, bool can_move)> is_goal);
  std::optional<Run> ask_for(std::uint32_t target, const Run& run);
  std::vector<bool> blocked_targets(std::span<const Turn> run);

  const Store& store_;
  const Parts& parts_;
  const System& system_;
  const Question& question_;
  Effort& effort_;
  Solo solo_;
};

}  // namespace ssar::transaction
