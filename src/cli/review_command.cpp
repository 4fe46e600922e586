#include "cli/claims_run.h"
#include "cli/input.h"

namespace ssar::cli {
namespace {

Exit run_review(const Arguments& arguments) {
  const api::Options options = claim_options_from(arguments);
  ClaimsTask task{.kind = api::Report::Kind::review};
  task.answer = [&](api::Model& model, const std::string& claim) { return model.review(claim, options); };
  task.judge = [](const api::Result& result) {
    return !result.reason.empty() ? Exit::unknown : result.would_carry ? Exit::ok : Exit::unexpected;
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
          {{"verbose", nullptr, "in text, show every step and note in full"},
           {"list-passes", nullptr, "in SARIF, also the claims that came out as expected"},
           {"format", "NAME", "text (default), json, sarif or html"}},
          run_review};
}

}  // namespace ssar::cli
