#pragma once

#include <iosfwd>
#include <memory>
#include <vector>

#include "compare/changes.h"
#include "evidence/result.h"
#include "kernel/specification.h"

namespace ssar {

struct FileReport {
  std::shared_ptr<Specification> specification;
  std::vector<ClaimResult> results;
  std::optional<FileChanges> changes;  // in a comparison, which has no other results
};

// All that one run of `check` or `review` found.
struct Report {
  bool is_review = false;
  std::vector<FileReport> files;
  bool is_comparison = false;  // of `review --base`
  bool list_passes = false;    // in SARIF
  Limits limits;               // for drawing
};

// Each writes one whole document, with the diagnostics of the specifications and the warnings of the results.
void write_json(std::ostream& out, const Report& report);
void write_sarif(std::ostream& out, const Report& report);
void write_markdown(std::ostream& out, const Report& report);
void write_html(std::ostream& out, const Report& report);

}  // namespace ssar
