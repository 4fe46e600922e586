#pragma once

#include <string>
#include <vector>

#include "lsp/analysis.h"

namespace ssar::lsp {

// A diagnostic, and its quick fix if it has one, both in the protocol's form.
struct Problem {
  std::string uri;
  Json diagnostic;
  Json fix;
};

// Each once, however many claims have it. Some may be in the files that the document imports.
std::vector<Problem> problems_of(const Analysis& analysis);

// "2. adjust_gear, part of adjust, by Line", with the location of each; for a result with a run.
Json run_of(const Analysis& analysis, const Answer& answer);

Json workspace_edit(const Snapshot& snapshot, const std::vector<api::Edit>& edits);

// "first actions unobserved".
std::string spoken(std::string key);

}  // namespace ssar::lsp
