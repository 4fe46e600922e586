#include "check/check.h"
#include "cli/claims_run.h"
#include "cli/input.h"

namespace ssar {
namespace {

Exit run_review(const Arguments& arguments) {
  const CheckOptions options{.limits = limits_from(arguments), .pictures = arguments.text("format") == "html"};
  ClaimsTask task{.is_review = true};
  task.answer = [&](Specification& file, const Claim& claim) { return review_claim(file, claim, options); };
  task.judge = [](const ClaimResult& result) {
    return !result.reason.empty() ? Exit::unknown : result.would_carry() ? Exit::ok : Exit::unexpected;
  };
  return run_claims(arguments, task);
}

}  // namespace

Command review_command() {
  return {"review",
          "FILE...",
          "Show the side conditions of every step, with witnesses and repairs, without exploring a state.",
          1,
          SIZE_MAX,
          {{"format", "NAME", "text (default), json, sarif or html"}},
          run_review};
}

}  // namespace ssar
