#pragma once

#include <absl/container/flat_hash_map.h>

#include <optional>
#include <set>
#include <vector>

#include "carry/process_index.h"

namespace ssar {

// As much of a set as a reader wants to see: all of a small one, and of a large one what the step touches.
struct SetExcerpt {
  std::vector<ActionId> shown;
  std::size_t size = 0;
};

struct SetChange {
  Span place;
  bool hides = false;
  SetExcerpt before;
  SetExcerpt after;
};

// An action that has to synchronise after the step where it did not before.
struct Entanglement {
  ActionId action = ActionId::tau;
  Span set_place;
  bool in_body = false;  // the body's action meets a set that had it; else the set grows over the process's action
  bool blocked = false;  // the other operand has no such leaf, so this is certain without a look at any state
  std::vector<ProcId> partners;  // else the components that it waits for
};

// What one step does to the process around it. A component is an operand of the outermost parallel operators.
struct StepEffects {
  std::vector<SetChange> sets;
  std::vector<ProcId> performers;  // of a synchronised action that more than one component has
  std::optional<Entanglement> entanglement;
  bool unexamined = false;  // it may have one, but so many earlier steps had that the search was left out
};

// Follows a chain of steps on an index that its owner keeps up to date.
class EffectFinder {
 public:
  EffectFinder(Store& store, const ProcessIndex& process, Budget& budget)
      : store_(store), budget_(budget), process_(process) {}

  // Call before the step is applied to the index.
  StepEffects take(const Step& step, const BodyShape& body);

 private:
  SetChange change(ProcId operation, const Step& step, const BodyShape& body);
  std::vector<ProcId> performers(ActionId action);
  void index_components();
  void entangle(const Step& step, const BodyShape& body, StepEffects& effects);
  std::optional<Entanglement> examine(ActionId free, ActionId bound);

  Store& store_;
  Budget& budget_;
  const ProcessIndex& process_;
  absl::flat_hash_map<ProcId, std::set<ActionId>> members_;  // of the sets that a step has changed
  std::vector<ProcId> components_;
  absl::flat_hash_map<ProcId, std::vector<std::size_t>> components_of_;
  std::size_t searches_ = 0;
};

}  // namespace ssar
