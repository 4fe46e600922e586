#pragma once

#include <optional>
#include <set>

#include "verify/states.h"
#include "verify/transactions/network.h"

namespace ssar::verify {

// A complete deterministic automaton on the shown actions, which the evidence gives.
struct Watcher {
  std::map<ActionId, std::uint32_t> class_of;
  std::vector<std::vector<std::uint32_t>> next;  // by class, then by state
  std::vector<bool> marked;                      // the claim is broken; or with a target, that is owed
  std::optional<FormulaId> target;
};

// What a claim, or the negation of its formula, demands of the runs: that none breaks it, that none ends in a
// deadlock, and that a *target* `<true* . A>true` holds after some of them.
class Demands {
 public:
  Demands(const Obligation& obligation, bool is_negated, const std::vector<ActionId>& shown);

  bool forbids_deadlock() const { return obligation_.claim.kind == ClaimKind::deadlock_free; }
  const std::map<FormulaId, std::set<ActionId>>& targets() const { return targets_; }

  bool is_broken_by(const std::vector<ActionId>& run);
  std::vector<FormulaId> asked_after(const std::vector<ActionId>& run) const;

  // Rejects them unless each run that breaks the claim leaves one of them marked for ever, and the watcher of a target
  // is marked from where that is asked until it is met. A target without a watcher is owed everywhere.
  std::vector<Watcher> read_watchers(const nlohmann::json& list);

 private:
  using Subset = std::set<PlainSystem::State>;

  void require_known_form();
  std::optional<std::set<ActionId>> actions_of_target(FormulaId formula) const;
  bool is_junction(FormulaId id) const;
  std::set<FormulaId> leaves_after(const std::vector<ActionId>& run) const;
  Subset specification_after(const Subset& states, ActionId action);
  void require_marks(const Watcher& watcher, FormulaId root, FormulaId leaf) const;
  void require_marks_of_specification(const Watcher& watcher);

  const Obligation& obligation_;
  const Formulas& formulas_;
  const std::vector<ActionId> shown_;
  FormulaId formula_ = FormulaId::truth;
  std::map<FormulaId, std::set<ActionId>> targets_;
  std::optional<PlainSystem> specification_;
};

// Adds each watcher as a component that takes part wherever its state can change, and then one of a single state, which
// is the thread of the joints that have no other. Returns which joints can break the claim.
std::vector<bool> add_onlookers(PlainNetwork& network, const std::vector<Watcher>& watchers,
                                const nlohmann::json& threads);

}  // namespace ssar::verify
