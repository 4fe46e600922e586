#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/inlined_vector.h>

#include <cstdint>
#include <optional>
#include <set>
#include <vector>

#include "carry/process_graph.h"
#include "kernel/refine/body.h"

namespace ssar {

// From each action to its leaves and sets at the current level. A step updates it for its own actions only, and no
// refined process is ever built. A set is named by the first operator that had it at level 0.
class ProcessIndex {
 public:
  ProcessIndex(Store& store, ProcId process, Span scope, Budget& budget);

  // The step must outlive the index.
  void apply(const Step& step, const BodyShape& body);

  const ProcessGraph& graph() const { return graph_; }
  // Those at a leaf or in a set, in order of id.
  std::vector<ActionId> actions() const;
  bool performs(ActionId action) const { return !uses(action).leaves.empty(); }
  Span leaf_place(ActionId action) const;
  // The step whose body first had the action; none for a leaf of level 0.
  const Step* introduced_by(ActionId action) const { return uses(action).introduced_by; }
  // The leaves of level 0 whose bodies have the action by now.
  std::span<const ProcId> origins(ActionId action) const { return uses(action).leaves; }

  std::vector<ProcId> sets_with(ActionId action) const;
  // Whether the set of this operator of level 0 has the action by now.
  bool has(ProcId operation, ActionId action) const;
  std::optional<ProcId> synchronisation_with(ActionId action) const;
  std::optional<ProcId> hiding_with(ActionId action) const;
  std::optional<ProcId> set_with_but_without(ActionId member, ActionId stranger) const;
  // A parallel operator under which two copies of the action can run side by side.
  std::optional<ProcId> autoconcurrency(ActionId action) const;

  struct UnevenSets {
    ActionId action;
    ProcId with;
    ProcId without;
  };
  // Two parallel operators whose sets differ.
  std::optional<UnevenSets> uneven_sets() const;

 private:
  using Positions = absl::InlinedVector<std::uint32_t, 4>;
  struct Uses {
    absl::InlinedVector<ProcId, 4> leaves;  // sorted
    Positions sets;                         // sorted positions in sets_
    const Step* introduced_by = nullptr;    // none for a leaf of level 0
  };

  const Uses& uses(ActionId action) const;
  void add_sets(ProcKind kind);
  std::size_t count_synchronisations(ActionId action) const;
  void update_unevenness(ActionId action);

  Store& store_;
  Budget& budget_;
  ProcessGraph graph_;
  std::vector<ProcId> sets_;  // those of parallel operators first
  std::size_t synchronisation_count_ = 0;
  absl::flat_hash_map<std::pair<ProcKind, SetId>, std::uint32_t> set_positions_;
  absl::flat_hash_map<ActionId, Uses> uses_;
  Uses unused_;
  std::set<ActionId> uneven_;  // in some synchronisation sets, but not in all
};

}  // namespace ssar
