#pragma once

#include <optional>

#include "kernel/claim.h"
#include "kernel/store.h"

// What a claim has that only a search on the states themselves can take.
namespace ssar {

// The first `at` in its formula or its assumptions.
std::optional<FormulaId> find_call_test(const Store& store, const Claim& claim);

// The first call on demand in its processes, or in those that its steps put in.
std::optional<ProcId> find_on_demand(const Store& store, const Claim& claim);

// With the outline of each process in its place, for the side conditions. Nothing if an outline is not whole.
std::optional<Claim> outlined(Store& store, const Claim& claim);

}  // namespace ssar
