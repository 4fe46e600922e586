#pragma once

#include <absl/container/flat_hash_map.h>

#include <optional>
#include <set>
#include <vector>

#include "carry/process_index.h"

namespace ssar {

// The places of a diamond and of a box, where there are any.
struct Modalities {
  std::optional<Span> diamond;
  std::optional<Span> box;

  bool any() const { return diamond || box; }
  Span place() const { return diamond.value_or(box.value_or(Span{})); }
  void add(const Modalities& more) {
    if (!diamond) diamond = more.diamond;
    if (!box) box = more.box;
  }
};

// From each action to the modalities that it labels at the current level. A modality over no action is spelt out as
// `true` or `false`, so it counts as none.
class FormulaIndex {
 public:
  // Follows `process`, to which each step must be applied first.
  FormulaIndex(const Store& store, FormulaId formula, Span scope, const ProcessIndex& process, Budget& budget);

  void apply(const Step& step, const BodyShape& body);

  Modalities labelled(ActionId action) const;
  const Modalities& all() const { return all_; }
  // An action of the formula that is in no synchronisation set.
  std::optional<ActionId> unsynchronised() const;
  // A variable that has no body, or that reaches itself through no modality.
  std::optional<VariableId> unguarded() const { return unguarded_; }
  const std::optional<Span>& path_formula() const { return path_formula_; }

 private:
  struct Placed {
    FormulaId id;
    Span place;
  };

  std::vector<Placed> collect(FormulaId root, Span scope);
  void add_modalities(const std::vector<Placed>& nodes);
  void find_unguarded(FormulaId id, std::optional<VariableId> binder, absl::flat_hash_map<FormulaId, bool>& is_open);
  void update_synchronisation(ActionId action);

  const Store& store_;
  const ProcessIndex& process_;
  Budget& budget_;
  absl::flat_hash_map<ActionId, Modalities> labelled_;
  Modalities all_;
  std::set<ActionId> unsynchronised_;
  std::optional<VariableId> unguarded_;
  std::optional<Span> path_formula_;
};

}  // namespace ssar
