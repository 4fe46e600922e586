#pragma once

#include <map>
#include <set>

#include "elaborate/possible_values.h"
#include "elaborate/workshop.h"

namespace ssar {

// By the place in the text, the labels that runs were seen to offer where the text allows too many to list.
using SeenLabels = std::map<const Node*, std::set<std::string>>;

// Makes the outlines that kernel/on_demand.h asks for, by abstract interpretation: the text is elaborated with the
// arguments that its recursion only hands on, and the others unknown. An unknown condition keeps both branches, and an
// unknown argument of an action gives a choice of all that it may be. So each instance is matched, operator for
// operator, by a definition of the outline that has all its leaves.
//
// Where an action cannot be listed even so, the outline is *open*, and has only the labels that were seen.
class Outlines {
 public:
  Outlines(Workshop& workshop, const SeenLabels& seen) : workshop_(workshop), seen_(seen), possible_(workshop.values) {}

  // Throws InputError for a set or a step that depends on too many unknown values.
  ProcId of(Loading& loading, const Instance& instance);
  void forget() { known_.clear(); }

  bool is_open(const Node& action) const { return open_.contains(&action); }
  bool has_open_actions() const { return !open_.empty(); }
  // Whether an action of that name is open.
  bool may_lack(std::string_view name) const;
  // By the refinements inside the processes.
  const std::vector<ActionId>& refined() const { return refined_; }

 private:
  class Walk;

  Workshop& workshop_;
  const SeenLabels& seen_;
  PossibleValues possible_;
  absl::flat_hash_map<Instance, ProcId> known_;
  absl::flat_hash_set<const Node*> open_;
  std::vector<ActionId> refined_;
  NodePool pool_;
  absl::flat_hash_map<const Node*, Node*> signs_;  // of an operator: a list of all but its operands
};

// The call of a definition of an outline that stands for instances, or parts of them, whose values are not known.
bool is_guess(const Processes& processes, ProcId term);
// The first under a term, through outlines.
std::optional<ProcId> find_guess(Store& store, ProcId term);

}  // namespace ssar
