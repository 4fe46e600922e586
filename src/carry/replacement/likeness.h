#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar {

// What can be true of an old component and a new one, each alone. Termination counts as a visible action in all.
enum class Likeness : std::uint8_t {
  bisimilar,
  branching_bisimilar,
  no_new_divergence,   // of branching bisimilar ones: where the new one can take `tau` for ever, so can the old
  no_lost_divergence,  // the reverse
  no_new_trace,        // old [T= new
  no_lost_trace,       // new [T= old
  no_new_failure,      // old [F= new
  no_lost_failure,     // new [F= old
};

// A JSON value.
const char* name_of(Likeness likeness);

using Likenesses = std::vector<Likeness>;

// What one verdict of a claim needs, to carry through a replacement. Bisimilar components always do, and so do those
// that meet all of one of these lists.
struct Prerequisites {
  std::optional<Likenesses> of_branching;
  std::optional<Likenesses> of_csp;
  std::optional<FormulaId> counts_tau;  // where there is no list, the part of the formula that is to blame
};

// The table of docs/replacement.md. `formula` is that of the step's level.
Prerequisites prerequisites_of(Store& store, const Claim& claim, FormulaId formula, bool on_other, Verdict verdict,
                               Budget& budget);

}  // namespace ssar
