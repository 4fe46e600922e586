#pragma once

#include <functional>

#include "cli/command.h"

namespace ssar::cli {

// What `check` and `review` do differently.
struct ClaimsTask {
  api::Report::Kind kind = api::Report::Kind::check;
  std::function<api::Result(api::Model&, const std::string& claim)> answer;
  std::function<Exit(const api::Result&)> judge;
  // If set, it takes each model whole, in the place of `answer` and `judge`.
  std::function<api::Changes(api::Model&)> compare;
  // For the first model, after the last claim, unless one was bad input. May be empty. Its BadInput joins the report.
  std::function<void(const api::Model&)> finish;
};

// Those of --only that are left to select among the claims of the models. A script's loader has done that itself, as it
// also takes the line of an assertion.
std::vector<std::string> names_to_select(const Arguments& arguments);

// The limits, and what the format needs of each result.
api::Options claim_options_from(const Arguments& arguments);

// Loads all the files, answers each claim, and writes the report in the format that --format names.
Exit run_claims(const Arguments& arguments, const ClaimsTask& task);

}  // namespace ssar::cli
