#pragma once

#include <string>
#include <string_view>

#include "engine/engine.h"

namespace ssar {

// The name in CheckOptions::engine that leaves the choice to ssar.
constexpr std::string_view kAutomatic = "auto";

// Throws LimitReached for a process that spawns: there the engines that list no states would as a rule only use up the
// limits.
void require_bounded(Store& store, ProcId process);

// Races the engine that would take the goal anyway against those that list no states.
Decision decide_by_race(const Goal& goal, const Engine& usual);

// Gives the goal to each other engine that could have raced, for a few times as long as the decision took, and notes
// which agree. One that disagrees is an internal error.
void compare_engines(const Goal& goal, Decision& decision, double seconds_taken);

// Adds the evidence for a goal that is known to fail, by the engines that give runs, or else a note that they took too
// long.
void add_run_if_soon(const Goal& goal, Decision& decision, double seconds_taken);

// In decimal.
struct ExactSize {
  std::string states;
  std::string transitions;
};

// By the symbolic engine if `engine` names it, by a race for kAutomatic, and else by visiting each state.
ExactSize count_by_engine(std::string_view engine, Store& store, ProcId process, Budget& budget);

}  // namespace ssar
