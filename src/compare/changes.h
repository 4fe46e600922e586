#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "evidence/result.h"

namespace ssar {

enum class ChangeKind {
  file_added,
  base_unreadable,
  claim_broke,
  claim_unknown,
  claim_mended,
  claim_unchanged,  // reached by the change, with the outcome that it had
  claim_added,
  claim_removed,
  claim_renamed,
  action_blocked,
  action_unblocked,
  trap_added,
  trap_removed,
  condition_broke,
  condition_mended,
  step_changed,
  step_added,
  step_removed,
};

// Its value in JSON.
const char* key_of(ChangeKind kind);

// From the best to the worst.
enum class Trend { better, neutral, unknown, worse };

struct Change {
  ChangeKind kind = ChangeKind::claim_unchanged;
  Trend trend = Trend::neutral;
  std::string subject;  // the name of the claim, step or file
  std::string event;    // what happened to it, in words that hold none of the user's text
  std::string detail;   // may hold any text, or be empty
  Span place;           // the changed line that it is put down to
  Span related;
  std::string before;  // the texts of a step
  std::string after;
  std::vector<std::string> claims;
  std::optional<std::size_t> result;  // of a claim: its position in FileChanges::results

  const char* lead_in() const { return kind == ChangeKind::claim_renamed ? " " : ": "; }
  std::string line() const { return subject + ": " + event + (detail.empty() ? "" : lead_in() + detail); }
};

// How one file with its imports differs from an earlier state of them. All spans are of the present state.
struct FileChanges {
  std::string base;
  std::vector<Change> changes;       // the worst first
  std::vector<ClaimResult> results;  // of the claims that the change reaches
  std::size_t claims = 0;            // reached or not

  // Never `better`, which is for single changes.
  Trend trend() const { return changes.empty() ? Trend::neutral : std::max(changes.front().trend, Trend::neutral); }
};

}  // namespace ssar
