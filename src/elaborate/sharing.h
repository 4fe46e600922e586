#pragma once

#include <vector>

#include "elaborate/program.h"

// Which of a claim's steps lead from level to level, and which belong to its process alone.

namespace ssar {

// Takes the longest common suffix from the steps of a claim's two sides. A formula shares every replacement, as none
// changes it.
std::vector<Step> take_shared_steps(const Processes& processes, std::vector<Step>& of_process,
                                    std::vector<Step>& of_formula);

// Leaves no replacement among the claim's own steps, by starting them after the last.
void start_after_replacements(Loading& loading, Claim& claim);

// The same, by sharing them: P[Old := New][a ~> Q] is P[a ~> Q][Old := New[a ~> Q]]. So their verdicts can carry.
void share_replacements(Loading& loading, Claim& claim);

// What `true` ranges over: the alphabet of level 0, `tau`, and what the shared replacements add to it. Throws
// InputError if that is an action that an earlier step has taken out of the formula.
SetId with_new_components(Loading& loading, const Claim& claim, SetId alphabet_of_process);

}  // namespace ssar
