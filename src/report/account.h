#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/report.h"
#include "report/terminal.h"

// The sentences about verdicts that text, HTML and SARIF have in common. All of it is plain text.

namespace ssar {

// One line of the way from the abstract system to the refined one.
struct Rung {
  std::string label;  // "abstract system", "step Control"
  std::string text;
  Span step;                            // where the step is written
  const Condition* obstacle = nullptr;  // what stops the verdict here
};

// The verdict of each checked level, what each named step does to it, and the scope. Thousands of steps make some
// dozens of rungs.
std::vector<Rung> ladder_of(const ClaimResult& result);

// Why the verdict is not to be taken at face value.
std::vector<std::string> caveats_of(const ClaimResult& result);

// With one more for the claims that it suggests.
std::vector<Note> notes_of(const ClaimResult& result);

// How many of the first notes are the answer itself, and so stand before the way to it: the cause of a deadlock,
// and the bug on an abstraction.
std::size_t notes_that_lead(const ClaimResult& result);

// Whether the note says only how a verdict was reached, which few readers ask.
bool is_background(const ClaimResult& result, const Note& note);

// For the verdict, or in a review for whether the expected one would carry.
Tone tone_of(const ClaimResult& result, bool is_review);

// What follows the claim's name: "holds", "fails, as expected", "`holds` would carry through every step".
std::string headline_of(const ClaimResult& result, bool is_review);

std::string scope_of(const ClaimResult& result);

// "holds before and fails after step Refund, where it refines refund(2) (levels 3 and 4)".
std::string describe_change(const Actions& actions, const Claim& claim, const VerdictChange& change);

// "fresh", "first actions unobserved".
std::string spoken_name(const Condition& condition);

// "8 of 8 claims as expected".
std::string summary_of(const Report& report);

}  // namespace ssar
