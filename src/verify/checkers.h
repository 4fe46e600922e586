#pragma once

#include <nlohmann/json_fwd.hpp>
#include <span>
#include <stdexcept>

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar::verify {

// What a piece of evidence has to show: that one level of a claim has this verdict.
struct Obligation {
  Store& store;
  const Claim& claim;
  std::span<const Claim> claims;  // all that were loaded from the specification, this one too
  // The level, by the checker's own `red` and `Red`. It has the shape of the goal that the engine was given, so
  // positions in subterms(), subformulas() and Rules::moves mean the same on both sides. Ids do not.
  ProcId process = ProcId::done;
  FormulaId formula = FormulaId::truth;
  Verdict verdict = Verdict::holds;  // never unknown
  Budget& budget;
};

// The evidence does not show the verdict. The message is a clause in lower case that says where it breaks.
class Rejected : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// One checker for each Certificate::kind. It returns only if the evidence shows the verdict, and so must also reject a
// kind of claim, a formula or a fairness assumption that its argument does not cover. The evidence is any JSON at all:
// read it with at(), as the caller takes the library's exceptions and std::out_of_range for rejections too.
void check_game(const Obligation& obligation, const nlohmann::json& evidence);          // "game"
void check_deadlock(const Obligation& obligation, const nlohmann::json& evidence);      // "deadlock"
void check_tagged(const Obligation& obligation, const nlohmann::json& evidence);        // "tagged"
void check_linear(const Obligation& obligation, const nlohmann::json& evidence);        // "linear"
void check_sequent(const Obligation& obligation, const nlohmann::json& evidence);       // "sequent"
void check_relation(const Obligation& obligation, const nlohmann::json& evidence);      // "relation"
void check_invariant(const Obligation& obligation, const nlohmann::json& evidence);     // "invariant"
void check_transactions(const Obligation& obligation, const nlohmann::json& evidence);  // "transactions"

// Whether the claim is `P |= φ` in the plain modal μ-calculus.
bool is_branching_time(const Store& store, const Claim& claim);

// The library's own conversions take -1 and 0.5 for indices, and let a loop run over a number. These reject them.
std::size_t index_below(const nlohmann::json& value, std::size_t bound);
const nlohmann::json& as_list(const nlohmann::json& value);

}  // namespace ssar::verify
