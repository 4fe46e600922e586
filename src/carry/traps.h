#pragma once

#include <absl/container/flat_hash_map.h>

#include <optional>

#include "carry/process_index.h"
#include "evidence/conditions.h"

namespace ssar {

// A way in which a natural step changes what the process can do. Steps are numbered from 0 along steps_up_to.
struct Trap {
  enum class Kind {
    captured_routine,  // two bodies share an action, and only one of their actions is in some set
    common_start,      // two synchronised bodies start alike, so partners must guess which is meant
    common_prefix,     // two branches of one synchronised body start alike
    ambiguous_body,
  };
  Kind kind = Kind::captured_routine;
  std::size_t step = 0;
  std::size_t other_step = 0;       // the earlier one of two bodies
  ActionId action = ActionId::tau;  // that they share
  Span set_place;
  bool step_is_captured = false;      // of two bodies, the set has the earlier one's action
  bool is_shared_on_purpose = false;  // the process had the common first action before any step, as it has a lock
  std::optional<Witness> ambiguity;
};

// Follows a chain of steps on an index that its owner keeps up to date.
class TrapFinder {
 public:
  TrapFinder(Store& store, const ProcessIndex& process, Budget& budget)
      : store_(store), budget_(budget), process_(process) {}

  // Call before the step is applied to the index. Ambiguity matters only to a formula that goes through the step.
  std::optional<Trap> take(const Step& step, const BodyShape& body, std::size_t number, bool refines_formula);

 private:
  void note_body(const Step& step, const BodyShape& body, std::size_t number);
  std::optional<Trap> between_starts(const Step& step, const BodyShape& body) const;
  std::optional<Trap> between_bodies(const Step& step, const BodyShape& body) const;
  std::optional<Trap> between_branches(const Step& step, const BodyShape& body) const;
  std::optional<Trap> ambiguity(const Step& step, const BodyShape& body) const;

  Store& store_;
  Budget& budget_;
  const ProcessIndex& process_;
  // The step that brought each action in. One that the process had from the start is shared on purpose.
  absl::flat_hash_map<ActionId, std::size_t> newcomers_;
  // For a synchronisation set and an action, the first step whose action was in the set and whose body starts so.
  absl::flat_hash_map<std::pair<ProcId, ActionId>, std::size_t> starts_;
};

}  // namespace ssar
