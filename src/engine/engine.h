#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "evidence/result.h"
#include "evidence/strategy.h"
#include "kernel/specification.h"

namespace ssar {

class StateSpace;

// One level of one claim.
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
  // `deadlock free`, or `|=` that is not read on runs.
  bool is_branching_time() const;
  // It has no instance on demand and no `at`. Only a search tells which of those occur, and which calls a state is at.
  bool is_spelt_out() const;
};

// What was found out about one goal.
struct Decision {
  Verdict verdict = Verdict::unknown;
  std::string reason;          // why it is unknown
  std::optional<Trace> trace;  // a run of the goal's process
  std::vector<Note> notes;
  Diagnostics warnings;
  std::optional<Certificate> certificate;
  std::vector<Finding> findings;
  std::string engine;  // `decide` fills it in, unless the engine has handed the goal on to another
  std::vector<AppliedRule> rules;
  // Where the evidence is no single run: the winning strategy from the end of `trace`, if there is one, and its space.
  std::optional<Strategy> strategy;
  std::shared_ptr<StateSpace> space;
};

inline Decision undecided(std::string reason) { return {.reason = std::move(reason)}; }

// One way to decide goals. With CheckOptions::certify it writes its own evidence. It may throw LimitReached.
struct Engine {
  std::string_view name;
  bool (*takes)(const Goal& goal);
  Decision (*decide)(const Goal& goal);
};

// The registry. Each engine is defined in its own folder.
std::span<const Engine* const> engines();

// By the engine that the options name if it takes the goal, else by the first that does.
Decision decide(const Goal& goal);

}  // namespace ssar
