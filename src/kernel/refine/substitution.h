#pragma once

#include <absl/container/flat_hash_map.h>

#include <optional>
#include <span>
#include <vector>

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar {

// One body for each of some actions, all put in at once.
class Substitution {
 public:
  Substitution() = default;
  // Has the effect of the steps in turn. Linear in their bodies, however often one is substituted into another.
  // None may be a replacement: see `leg_at` and `substitutions_among`.
  Substitution(Store& store, std::span<const Step> steps, Budget& budget);

  void assign(ActionId action, ProcId body) { bodies_[action] = body; }
  std::optional<ProcId> body(ActionId action) const;
  bool changes(ActionId action) const { return bodies_.contains(action); }
  bool empty() const { return bodies_.empty(); }

 private:
  absl::flat_hash_map<ActionId, ProcId> bodies_;
};

// `red`: each leaf becomes its body, and each member of a set the actions of its body. What no body reaches is shared
// with the original.
ProcId substitute(Store& store, ProcId process, const Substitution& substitution, Budget& budget);

// The actions at the leaves of a body, each once, from left to right.
std::vector<ActionId> body_actions(const Processes& processes, ProcId body, Budget& budget);

// Whether the operator has a set that `red` rewrites.
inline bool has_refinable_set(Proc node) { return node.kind == ProcKind::parallel || node.kind == ProcKind::hide; }

}  // namespace ssar
