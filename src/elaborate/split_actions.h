#pragma once

#include <set>
#include <span>

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

// What the warnings on scope need to know of a step that is no level of the claim, as it stands inside the formula.
namespace ssar {

// The actions whose modalities have become sequences of modalities.
struct SplitActions {
  std::set<ActionId> in_boxes;
  std::set<ActionId> in_diamonds;

  void add(Store& store, FormulaId unrefined, std::span<const Step> steps, Budget& budget);
};

// See Claim::interruptible. `alphabet` is that of the refined process.
FormulaId interruptible(Store& store, FormulaId unrefined, std::span<const Step> steps, SetId alphabet, Budget& budget);

}  // namespace ssar
