#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include <vector>

#include "base/limits.h"
#include "kernel/rules.h"
#include "kernel/synchronisation.h"

namespace ssar {

// What one piece of explanation may spend: a small share, so that it stays cheap beside the largest check.
Limits limits_for_explaining(const Limits& of_claim);

// Runs work that only explains. If it reaches a limit, the explanation goes without it, and the verdict stands.
void if_room_allows(absl::FunctionRef<void()> work);

// The plain transition rules, asked about one action at a time: all the moves of a term with n components make n²
// terms, and a run needs one. It counts its work instead of timing it, so that where it gives up is reproducible.
class Stepper {
 public:
  // For an explanation, with its share of the limits.
  Stepper(Store& store, const Limits& of_claim);
  Stepper(Store& store, const Limits& limits, std::size_t most_work);

  Store& store() const { return store_; }
  Rules& rules() { return rules_; }
  Budget& budget() { return budget_; }
  // Throws LimitReached once the share is used up.
  void spend(std::size_t work = 1);

  // The moves of a normal term that show `action`, and hide `unhidden` unless that is `action` too.
  std::vector<TermMove> moves_like(ProcId state, ActionId action, ActionId unhidden);
  // The actions that a normal term can perform, in no order, some perhaps twice.
  std::vector<ActionId> offers(ProcId state);
  // Who may take part in such a move of a static operator: at least the rules that give one.
  std::vector<JointMove> rules_for(Proc node, ActionId action, ActionId unhidden);
  // The moves of one operand that a rule makes such a move of. An operand that idles has one, which stays.
  std::vector<TermMove> operand_moves(Proc node, const JointMove& rule, Side side, ActionId unhidden);

 private:
  // For a term that is not worth taking apart. The reference is good until the next call.
  const std::vector<TermMove>& all_moves(ProcId state);
  std::vector<JointMove> rules_on(Proc node, std::vector<ActionId> left, std::vector<ActionId> right);
  std::size_t width(ProcId state);

  Store& store_;
  Budget budget_;
  Rules rules_;
  std::size_t most_work_;
  std::size_t work_ = 0;
  absl::flat_hash_map<ProcId, std::vector<TermMove>> moves_;
  absl::flat_hash_map<ProcId, std::vector<ActionId>> offers_;
};

}  // namespace ssar
