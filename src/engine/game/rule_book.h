#pragma once

#include <absl/container/flat_hash_map.h>

#include <memory>
#include <vector>

#include "base/limits.h"
#include "engine/game/move_cache.h"
#include "engine/game/player.h"
#include "kernel/store.h"

namespace ssar::game {

enum class RuleId : std::uint32_t { truth = 0, falsity = 1 };

// Where a modality leads.
struct Continuation {
  RuleId rule;
  FormulaId modality;
};

// Indices for RuleBook::continuation. Zero bits mean "not worked out yet".
struct ContinuationRange {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

// What the game does at one formula, flattened as evidence/strategy.h describes.
struct Rule {
  Player owner = Player::prover;
  Priority priority = kNeutral;
  std::optional<FormulaId> atom;  // a constant, a test for termination or a path quantifier: there are no options
  std::vector<RuleId> here;       // the options at the same state
  std::vector<FormulaId> modalities;
  bool may_win_in_one = false;  // by `<A>true`, or for the refuter by `[A]false`

  // Indices into `modalities`: those with a few actions under each of them, in order, and the others.
  std::vector<std::pair<ActionId, std::uint32_t>> by_action;
  std::vector<std::uint32_t> broad;
  std::vector<ContinuationRange> by_label;
};

// Makes the rules as the game reaches them. Sibling modalities become one map from label to continuations, so a move
// costs the same under a refined formula with thousands of them as under one.
class RuleBook {
 public:
  RuleBook(const Store& store, const MoveCache& moves, Budget& budget);

  RuleId rule_of(FormulaId formula);
  FormulaId formula(RuleId id) const { return formulas_[index(id)]; }
  // The reference stays valid.
  const Rule& operator[](RuleId id) { return rules_[index(id)] ? *rules_[index(id)] : compile(id); }

  std::size_t size() const { return rules_.size(); }
  // The rules met so far that the options of a rule may have.
  std::vector<RuleId> successors(RuleId id) const;

  ContinuationRange continuations(RuleId id, const Rule& rule, Label label) {
    const std::vector<ContinuationRange>& known = rule.by_label;
    return label < known.size() && known[label].begin != 0 ? known[label] : look_up(id, label);
  }
  Continuation continuation(std::uint32_t at) const { return continuations_[at]; }

 private:
  const Rule& compile(RuleId id);
  void flatten(Rule& rule, FormulaId top);
  void add_modality(Rule& rule, FormulaId modality);
  ContinuationRange look_up(RuleId id, Label label);
  ContinuationRange match(const Rule& rule, ActionId action);

  const Store& store_;
  const MoveCache& moves_;
  Budget& budget_;
  absl::flat_hash_map<FormulaId, RuleId> ids_;
  std::vector<FormulaId> formulas_;
  std::vector<std::unique_ptr<Rule>> rules_;
  std::vector<Continuation> continuations_ = std::vector<Continuation>(1);
  // Rules times labels may be huge, so only so many entries go to Rule::by_label, and the rest here.
  std::size_t dense_entries_left_ = std::size_t{1} << 20U;
  absl::flat_hash_map<std::pair<RuleId, Label>, ContinuationRange> sparse_;
};

}  // namespace ssar::game
