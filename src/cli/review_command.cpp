#include <filesystem>

#include "cli/claims_run.h"
#include "cli/input.h"

namespace ssar::cli {
namespace {

Exit run_comparison(const Arguments& arguments, const std::string& revision) {
  api::LoadOptions options = load_options_from(arguments);
  // A claim that --only names may have had another name.
  options.only.clear();
  std::map<std::string, api::Files> earlier;
  for (const std::string& path : arguments.files) {
    if (path == "-") throw api::BadInput("standard input has no earlier revision", "give --base a file's path");
    // The report says it, if there is no such file.
    if (std::error_code absent; std::filesystem::exists(path, absent)) {
      earlier[path] = api::files_at_revision(revision, path, options.limits);
    }
  }
  ClaimsTask task{.kind = api::Report::Kind::changes};
  task.compare = [&](api::Model& model) {
    const std::string path = model.files().front();
    options.files = earlier.at(path);
    std::optional<api::Model> before;
    if (options.files(path)) before = api::Model::load(path, options);
    const bool is_selected = arguments.has("only") && names_to_select(arguments).empty();
    const std::vector<std::string> only = is_selected ? model.claims() : arguments.all("only");
    return api::compare({revision, before ? &*before : nullptr, only}, model, options.limits);
  };
  return run_claims(arguments, task);
}

Exit run_review(const Arguments& arguments) {
  if (const auto revision = arguments.text("base")) return run_comparison(arguments, *revision);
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
          "FILE... [--base REV]",
          "Show the side conditions of every step, with witnesses and repairs, without exploring a state.",
          1,
          SIZE_MAX,
          {{"base", "REV", "report what changed since that git revision, and check the claims that it reaches"},
           {"verbose", nullptr, "in text, show every step and note in full"},
           {"list-passes", nullptr, "in SARIF, also the claims that came out as expected"},
           {"format", "NAME", "text (default), json, sarif, html or markdown"}},
          run_review};
}

}  // namespace ssar::cli
