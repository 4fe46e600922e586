#pragma once

#include <absl/container/flat_hash_map.h>

#include "kernel/claim.h"
#include "kernel/on_demand.h"

namespace ssar {

// A formula on demand, with some of its instances made. A formula is monotone in each of its parts, so with `false` for
// the other instances it implies the whole formula, and with `true` it follows from it; and `Red` keeps both.
class UnfoldedFormula {
 public:
  UnfoldedFormula(Store& store, FormulaId on_demand, Budget& budget);

  FormulaId root() const { return root_; }
  // The instances that are known, in an order that depends only on which were made before.
  const std::vector<FormulaId>& instances() const { return instances_; }
  bool is_instance(FormulaId formula) const { return numbers_.contains(formula); }
  // Makes it, the first time. Throws InputError for a bad value.
  FormulaId body(FormulaId instance);
  // Positions in `instances`, in the order in which they were made.
  const std::vector<std::size_t>& made() const { return made_; }

  // A finite formula. If it has that verdict, at any level, so has the whole one.
  FormulaId bound_for(Verdict verdict);

 private:
  void note_instances(FormulaId formula);

  Store& store_;
  Budget& budget_;
  std::unique_ptr<FormulaUnfolding> unfolding_;
  FormulaId root_;
  std::vector<FormulaId> instances_;
  absl::flat_hash_map<FormulaId, std::size_t> numbers_;
  absl::flat_hash_map<FormulaId, FormulaId> bodies_;
  std::vector<std::size_t> made_;
};

}  // namespace ssar
