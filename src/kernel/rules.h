#pragma once

#include <unordered_map>
#include <vector>

#include "base/limits.h"
#include "kernel/store.h"

namespace ssar {

struct TermMove {
  ActionId action = ActionId::tau;
  ActionId unhidden = ActionId::tau;  // the action before a `hide` made it tau
  ProcId target = ProcId::done;

  auto operator<=>(const TermMove&) const = default;
};

// The plain transition rules: those of Majster-Cederbaum, Salger and Sorea, "A Priori Verification of Reactive
// Systems", and the usual ones for the other operators. For guarded terms. A hole is an InputError.
// One term can have exponentially many moves, so each method may throw LimitReached.
class Rules {
 public:
  Rules(Store& store, Budget& budget) : store_(store), budget_(budget) {}

  Store& store() const { return store_; }
  Budget& budget() const { return budget_; }

  // The one term for a state: calls that could move now are unfolded, unless they are kept, and `P; Q` with P
  // terminated is Q.
  ProcId normal(ProcId process);
  bool terminated(ProcId process);
  // Each once, in the order of the text, with normal targets.
  std::vector<TermMove> moves(ProcId process);

 private:
  std::vector<TermMove> derive(ProcId process);
  std::vector<TermMove> derive_static(Proc node);
  // In csp_operators.cpp.
  std::vector<TermMove> derive_contest(Proc node);
  std::vector<TermMove> derive_priority(Proc node);
  ProcId chased(ProcId process);
  ProcId then(ProcId first, ProcId rest);
  void add_move(std::vector<TermMove>& moves, TermMove move);

  Store& store_;
  Budget& budget_;
  std::unordered_map<ProcId, ProcId> normal_;
  std::unordered_map<ProcId, ProcId> chased_;
  std::unordered_map<ProcId, bool> terminated_;
  std::unordered_map<ProcId, std::vector<TermMove>> choice_moves_;
};

}  // namespace ssar
