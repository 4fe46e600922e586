#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/functional/function_ref.h>

#include <vector>

#include "base/limits.h"
#include "kernel/rules.h"

namespace ssar {

// What one piece of explanation may spend: a small share, so that it stays cheap beside the largest check.
Limits limits_for_explaining(const Limits& of_claim);

// Runs work that only explains. If it reaches a limit, the explanation goes without it, and the verdict stands.
void if_room_allows(absl::FunctionRef<void()> work);

// The plain transition rules, asked about one action at a time: all the moves of a term with n components make n²
// terms, and a run needs one. It counts its work instead of timing it, so that where it gives up is reproducible.
class Stepper {
 public:
  Stepper(Store& store, const Limits& of_claim);

  Store& store() const { return store_; }
  Rules& rules() { return rules_; }
  Budget& budget() { return budget_; }
  // Throws LimitReached once the share is used up.
  void spend(std::size_t work = 1);

  // The moves of a normal term that show `action`, and hide `unhidden` unless that is `action` too.
  std::vector<TermMove> moves_like(ProcId state, ActionId action, ActionId unhidden);
  // The actions that a normal term can perform, in no order, some perhaps twice.
  std::vector<ActionId> offers(ProcId state);
  // The moves of a term that is not worth taking apart. The reference is good until the next call.
  const std::vector<TermMove>& all_moves(ProcId state);

 private:
  std::vector<TermMove> parallel_moves(Proc node, ActionId action, ActionId unhidden);
  std::size_t width(ProcId state);

  Store& store_;
  Budget budget_;
  Rules rules_;
  std::size_t work_ = 0;
  absl::flat_hash_map<ProcId, std::vector<TermMove>> moves_;
};

// Whether the term is a parallel, a product or a relabelling: an operator that stays while its operands move.
inline bool is_static_operator(Proc node) { return node.kind >= ProcKind::parallel; }

}  // namespace ssar
