#pragma once

#include "lsp/analysis.h"

// The requests that one analysis answers. Each takes the request's parameters, and gives its result.

namespace ssar::lsp {

Json definition(const Analysis& analysis, const Json& parameters);
Json highlights(const Analysis& analysis, const Json& parameters);
Json outline(const Analysis& analysis, const Json& parameters);
Json completion(const Analysis& analysis, const Json& parameters);
Json hover(const Analysis& analysis, const Json& parameters);
Json lenses(const Analysis& analysis, const Json& parameters);

// What a lens runs. Each takes the document's URI, and all but the last a claim's name.
inline constexpr const char* kCheckCommand = "ssar.check";
inline constexpr const char* kStopCommand = "ssar.stop";
inline constexpr const char* kRunCommand = "ssar.run";
inline constexpr const char* kReportCommand = "ssar.report";

// "holds · carried by Theorem 1 · 12 states".
std::string lens_title(const ClaimState& claim);

}  // namespace ssar::lsp
