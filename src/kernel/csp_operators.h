#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "kernel/store.h"

// The operators that only CSPM has. They are those of Roscoe, "Understanding Concurrent Systems".
namespace ssar {

// The action of CSP's SKIP.
inline constexpr std::string_view kTick = "✓";

// What a move of one operand does to a contest.
enum class Outcome {
  goes_on,      // the operator stays
  wins,         // only that operand is left
  hands_over,   // only the right operand is left, at its start
  needs_other,  // both must do the action, and the operator stays
};
// A move that `ends` its operand ends the operator too, so no rule has to know ✓.
Outcome contest_outcome(const Store& store, Proc node, bool is_left, ActionId action, bool ends);

// Whether `prioritise` drops a move with the action `low` where there is one with `high`.
bool overrules(const Store& store, Proc node, ActionId high, ActionId low);

// The first term under the root, through calls and outlines, that is a contest or a priority.
std::optional<ProcId> find_csp_operator(Store& store, ProcId root);

// For a pass that has no rule for the operator. Throws LimitReached; `who` is the subject of its reason.
[[noreturn]] void refuse_csp_operator(std::string_view who, Proc node);

// As show_process, in CSPM's notation.
std::string show_as_cspm(const Store& store, ProcId process, std::size_t max_length);

}  // namespace ssar
