#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "kernel/store.h"

// The operators that only CSPM has. They are those of Roscoe, "Understanding Concurrent Systems".
namespace ssar {

// The action of CSP's SKIP.
inline constexpr std::string_view kTick = "✓";

// The first term under the root, through calls and outlines, that is a contest or a priority.
std::optional<ProcId> find_csp_operator(Store& store, ProcId root);

// For a pass that has no rule for the operator. Throws LimitReached; `who` is the subject of its reason.
[[noreturn]] void refuse_csp_operator(std::string_view who, Proc node);

// As show_process, in CSPM's notation.
std::string show_as_cspm(const Store& store, ProcId process, std::size_t max_length);

}  // namespace ssar
