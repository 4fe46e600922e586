#pragma once

#include <absl/functional/function_ref.h>

#include <span>

#include "engine/engine.h"

namespace ssar {

// Decides a goal by the later rules of the registry, and then by an engine.
using Onward = absl::FunctionRef<Decision(const Goal&)>;

// A reason why the verdict of a small system is that of a refined one. A rule speaks of single steps, or of a whole
// level, and leaves out the parts that it has no use for. Each part may throw LimitReached.
struct CarryRule {
  // Says which verdicts carry through each step, from the side conditions. It sees what the earlier rules have said.
  void (*judge)(Store& store, const Claim& claim, Analysis& analysis, Budget& budget) = nullptr;
  // Decides a level that has to be checked, on a smaller system if it can: it then adds itself to Decision::rules, and
  // lifts the run and the certificate to the goal. Else it returns `onward(goal)`, with what it has found out.
  Decision (*decide)(const Goal& goal, Onward onward) = nullptr;
  // Adds its notes and findings to a review, and explores no state of the system.
  void (*review)(Specification& specification, ClaimResult& result, Budget& budget) = nullptr;
};

// The registry, in the order in which the rules are tried. Each is defined in its own file.
std::span<const CarryRule* const> carry_rules();

// By each rule in turn, and then by an engine.
Decision decide_by_rules(const Goal& goal);

}  // namespace ssar
