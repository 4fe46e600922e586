#pragma once

#include "engine/result.h"
#include "kernel/specification.h"

namespace ssar {

// One level of one claim. All of these may throw LimitReached.
struct Goal {
  Specification& specification;
  const Claim& claim;
  const CheckOptions& options;
  // Its states are reported as explored, so work that only explains or certifies gets a budget of its own.
  Budget& budget;
  std::size_t level = 0;
  ProcId process = ProcId::done;
  FormulaId formula = FormulaId::truth;

  Store& store() const { return specification.store; }
};

inline Decision undecided(std::string reason) { return {.reason = std::move(reason)}; }

// Hands the goal to the engine that its kind and the options call for.
Decision decide(const Goal& goal);

// `|=` and `deadlock free`.
Decision decide_locally(const Goal& goal);
Decision decide_compositionally(const Goal& goal);
Decision decide_by_proof(const Goal& goal);
// `|=` with path formulas or fairness.
Decision decide_linear(const Goal& goal);
// `divergence free`, the equivalences and the preorders.
Decision decide_relation(const Goal& goal);
Decision decide_sequent(const Goal& goal);

// For a claim with steps that its formula does not share, and for `deadlock free` above level 0: cuts the bodies that
// the formula ignores, then calls `decide`. Under --a-priori the verdict is unknown unless no body that is left adds a
// state.
Decision decide_shortened(const Goal& goal);

}  // namespace ssar
