#pragma once

#include <array>
#include <span>
#include <vector>

#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar::sequent {

// The terms and formulas of some sequents, in the order in which a certificate counts them.
struct Parts {
  std::vector<ProcId> terms{ProcId::done};
  std::vector<FormulaId> formulas{FormulaId::terminated};
};

Parts parts_of(const Store& store, std::span<const Claim* const> claims);

// The left side, then the right.
std::vector<Assertion> assertions_of(const Claim& claim);

// In the order of the text, through calls.
std::vector<ProcId> holes_of(const Store& store, const Claim& claim);

}  // namespace ssar::sequent
