#pragma once

#include <absl/container/flat_hash_map.h>

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "carry/replacement/follower.h"
#include "carry/replacement/graphs.h"
#include "kernel/rules.h"

namespace ssar {

// A new component that plays the part which an old one has in a run, as closely as their likeness allows.
class Understudy {
 public:
  Understudy(Store& store, ProcId old_one, ProcId new_one, Budget& budget);

  // The start of the part. With `to_rest`, it ends in a stable state if the old one does, and offers no more there.
  std::optional<Imitation> begin(std::span<const TermMove> moves, bool to_rest);
  // One more round of a loop.
  std::optional<Imitation> go_on(std::span<const TermMove> moves);
  // Endless `tau`, from where it is.
  std::optional<Trace> diverge();
  StateId state() const { return state_; }

 private:
  bool use_classes(const MinimiseOptions& options);
  Lead lead_of(std::span<const TermMove> moves) const;
  std::span<const StateId> own_classes() const;
  std::optional<Imitation> play(const Lead& lead);

  Budget& budget_;
  std::unique_ptr<StateSpace> old_;  // on the plain rules, as the run is
  std::unique_ptr<StateSpace> new_;
  SideBySide both_;
  absl::flat_hash_map<ProcId, StateId> old_states_;
  std::vector<StateId> classes_;  // of both; none if only the visible actions count
  bool counts_tau_ = false;
  StateId state_ = StateSpace::kInitial;
};

}  // namespace ssar
