#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/diagnostic.h"
#include "base/limits.h"
#include "evidence/conditions.h"
#include "evidence/finding.h"
#include "evidence/note.h"
#include "evidence/story.h"
#include "evidence/trace.h"
#include "kernel/claim.h"

namespace ssar {

enum class Mode { most_abstract, a_priori, direct, confirm };

struct CheckOptions {
  Mode mode = Mode::most_abstract;
  std::string engine = "local";  // the name of an Engine, which decides the goals that it takes
  Limits limits;
  bool certify = false;   // each verdict comes with its certificate
  bool pictures = false;  // the report will show Note::dot and ClaimResult::pictures
  unsigned workers = 1;   // for the engine that runs on a cluster
  std::string hostfile;
};

// A carry rule that let a smaller system stand for the one that was asked about.
struct AppliedRule {
  std::string name;                 // as a report cites it: "shortening rule"
  std::string manner;               // what follows the count of states: "with bodies cut down"
  bool carries_every_step = false;  // the steps up to this level owe their verdict to it, and are cited so
};

struct CheckedLevel {
  std::size_t level = 0;
  Verdict verdict = Verdict::unknown;
  std::uint64_t states = 0;
  std::string engine;              // that answered
  std::vector<AppliedRule> rules;  // the last that was applied comes first
};

// It holds no id of a process, a formula or a set: those that a check makes are forgotten after it.
struct ClaimResult {
  const Claim* claim = nullptr;
  Analysis analysis;  // without steps if a limit stopped it

  Verdict verdict = Verdict::unknown;  // of the last level
  std::string reason;
  std::optional<Limit> limit;  // behind an `unknown`
  std::optional<Verdict> abstract_verdict;
  std::optional<std::size_t> decided_at;
  std::vector<CheckedLevel> levels;  // in the order that they were checked
  std::uint64_t states_explored = 0;
  double seconds = 0;

  std::optional<Trace> trace;           // of the last level
  std::optional<Trace> abstract_trace;  // of level `decided_at`, where that is not the last
  RunStory story;                       // of `trace`; without moves if there was no room to tell it
  std::vector<VerdictChange> changes;
  std::vector<Note> notes;
  std::vector<SpacePicture> pictures;
  std::vector<Finding> findings;
  std::vector<Caveat> caveats;
  std::vector<SuggestedClaim> suggested_claims;
  Diagnostics warnings;
  std::optional<Certificate> certificate;  // for level `decided_at`

  bool as_expected() const { return verdict == claim->expected; }
  // For a review: whether the expected verdict would carry through every step, shared or not.
  bool would_carry() const;
};

}  // namespace ssar
