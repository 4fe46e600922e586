#pragma once

#include <nlohmann/json_fwd.hpp>
#include <optional>

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar::verify {

// Throws Rejected unless the verdict carries from `level` through each later step of the claim, by the per-action rule
// or the deadlock rule of docs/theory.md. `components` has the evidence for each replacement among those steps.
void require_carried(Store& store, const Claim& claim, std::size_t level, Verdict verdict, Budget& budget,
                     const nlohmann::json* components = nullptr);

// What is left to show, once the steps are accounted for.
struct Remainder {
  std::optional<Claim> reordered;  // stands for the claim, if the evidence has the steps in another order
  std::size_t level = 0;
  const nlohmann::json* entry = nullptr;  // with the `kind` and the `evidence` for that level
};

// The same, for an entry whose evidence may be wrapped in that of the kinds `replaced` and `postponed`.
Remainder follow_steps(Store& store, const Claim& claim, std::size_t level, Verdict verdict,
                       const nlohmann::json& entry, Budget& budget);

// Whether a shared step puts a sequence into the formula, which then says nothing of runs that interrupt a body.
bool speaks_of_uninterrupted_runs(const Store& store, const Claim& claim, Budget& budget);

}  // namespace ssar::verify
