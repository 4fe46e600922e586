#pragma once

#include <vector>

#include "api/inside.h"

// Between the public types, which never change, and the inner ones, which may.

namespace ssar::api {

const char* inner_engine(Engine engine);
Limits inner_limits(const Options& options);
CheckOptions inner_options(const Options& options);
// Nowhere if the place is not in these sources.
Span inner_span(const Sources& sources, const Place& place);
Diagnostic inner_diagnostic(const Sources& sources, const Message& message);

Verdict public_verdict(ssar::Verdict verdict);
Limit public_limit(ssar::Limit limit);
Place public_place(const Sources& sources, Span span);
Message public_message(const Sources& sources, const Diagnostic& diagnostic);
std::vector<Message> public_messages(const Sources& sources, const Diagnostics& diagnostics);
Result public_result(const std::shared_ptr<ModelContents>& model, ClaimResult inner, bool is_review);

}  // namespace ssar::api
