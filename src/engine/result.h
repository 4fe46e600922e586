#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/diagnostic.h"
#include "base/limits.h"
#include "carry/analysis.h"
#include "evidence/note.h"
#include "evidence/story.h"
#include "evidence/trace.h"
#include "kernel/claim.h"

namespace ssar {

enum class Mode { most_abstract, a_priori, direct, confirm };
enum class Engine { local, compositional, proof };

struct CheckOptions {
  Mode mode = Mode::most_abstract;
  Engine engine = Engine::local;
  Limits limits;
  bool certify = false;   // each verdict comes with its certificate
  bool pictures = false;  // the report will show Note::dot
};

// What one engine found out about one level.
struct Decision {
  Verdict verdict = Verdict::unknown;
  std::string reason;          // why it is unknown
  std::optional<Trace> trace;  // a run of that level
  std::vector<Note> notes;
  Diagnostics warnings;
  std::optional<Certificate> certificate;
};

struct CheckedLevel {
  std::size_t level = 0;
  Verdict verdict = Verdict::unknown;
  std::uint64_t states = 0;
};

// It holds no id of a process, a formula or a set: those that a check makes are forgotten after it.
struct ClaimResult {
  const Claim* claim = nullptr;
  Analysis analysis;  // without steps if a limit stopped it

  Verdict verdict = Verdict::unknown;  // of the last level
  std::string reason;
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
  Diagnostics warnings;
  std::optional<Certificate> certificate;  // for level `decided_at`

  bool as_expected() const { return verdict == claim->expected; }
};

}  // namespace ssar
