#pragma once

#include <map>
#include <optional>
#include <span>
#include <vector>

#include "elaborate/foreign_data.h"
#include "elaborate/patterns.h"
#include "elaborate/phases.h"

namespace ssar {

// For a formula or an action formula.
bool is_quantifier(const Node& node);
// A `forall` or a conjunction.
bool is_universal(const Node& node);

// The process that a formula is checked against. It gives action formulas their meaning, and complains of the actions
// that it lacks.
class Subject {
 public:
  // `refined` are the actions that inner refinements have replaced.
  Subject(Loading& loading, Evaluator& values, const Claim& claim, SetId alphabet, std::span<const ActionId> refined);

  // Under a refinement of the formula alone, `replaced` is the set of actions that it replaces.
  Labels labels(const Node& action_formula, Frame& frame, std::optional<SetId> replaced = {});
  Labels everything() const { return {alphabet_, SetId::empty, true}; }
  // A variable of an .mcf file ranges over the values in the actions of the process, and in those that steps replace.
  void for_each_value(const Node& quantifier, Frame& frame, absl::FunctionRef<void()> visit);
  void note_replaced(std::span<const ActionId> actions) { foreign_.add(actions); }
  // For the check of guesses: a weak modality has `tau` because the alphabet has; a formula may range over all of it.
  void note_open_tau(const Node& action_formula);
  void note_any_range(const Node& formula) { note_range(formula, alphabet_); }
  // Call at the end: a pattern under a binder is a typo only if none of its instances has matched.
  void warn_of_absences();

 private:
  bool may_guess() const;
  void note_range(const Node& pattern, SetId members);
  Labels complement(Labels labels);
  Labels unite(std::span<const Labels> parts);
  Labels intersect(Labels left, Labels right);
  std::vector<ActionId> match(const Node& pattern, const Frame& frame, std::optional<SetId> replaced);
  std::vector<ActionId> match_phase(const Node& use, const Frame& frame);
  void add_phases_of_new_components(const Node& use, const Frame& frame, std::span<const ActionId> owners,
                                    std::vector<ActionId>& members);
  std::vector<ActionId> members_in(const ActionIndex& actions, const Node& pattern, const Frame& frame);
  void complain_of_absence(const Node& pattern, const Frame& frame, std::span<const ActionId> members);
  void note_absence(const Node& pattern, std::string message, std::string help);
  bool is_listed(const Node& pattern, std::span<const ActionId> members) const;
  const ActionIndex& index();
  Phases& phases_after(std::size_t steps);

  Loading& loading_;
  Evaluator& values_;
  ForeignValues foreign_;
  bool has_foreign_values_ = false;
  Actions& actions_;
  Patterns patterns_;
  const Claim& claim_;
  SetId alphabet_;
  std::optional<ActionIndex> index_;
  ActionIndex refined_;                   // before the level of the formula
  std::optional<ActionIndex> brought_;    // by the shared steps
  std::map<std::size_t, Phases> phases_;  // by the number of own steps that come before
  absl::flat_hash_set<std::pair<const Node*, SetId>> ranges_;
  absl::flat_hash_set<const Node*> matched_;
  absl::flat_hash_map<const Node*, Diagnostic> absences_;  // under binders
};

}  // namespace ssar
