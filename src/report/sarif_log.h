#pragma once

#include <iosfwd>
#include <map>
#include <nlohmann/json.hpp>
#include <string>
#include <string_view>

#include "evidence/result.h"
#include "kernel/specification.h"

// OASIS, "Static Analysis Results Interchange Format (SARIF) Version 2.1.0", with what GitHub's "SARIF support for code
// scanning" asks beyond it.

namespace ssar {

using Sarif = nlohmann::ordered_json;

// Positions in the log's list of rules.
enum class SarifRule {
  bad_input,
  doubtful_input,
  as_expected,
  with_caveat,
  unexpected,
  unknown,
  would_carry,
  needs_check,
  blocking_condition,
  unmet_hypothesis,
  got_worse,
  became_unknown,
  newly_blocked,
  condition_broke,
  new_trap,
  not_atomic,
  movers,
};

Sarif sarif_message(std::string_view text);

class SarifLog {
 public:
  // The span may be nowhere, for the whole of the first file. `identity` says which finding of the rule this is, in
  // words that stay when lines move, so that an alert is followed from commit to commit.
  Sarif& add(SarifRule rule, const Sources& sources, Span span, std::string_view text, std::string_view identity);
  void add_diagnostics(const Sources& sources, const Diagnostics& diagnostics);
  // Gives an entry the result's run, each move at the place of its action.
  void add_run(Sarif& entry, Specification& specification, const ClaimResult& result);
  void add_related(Sarif& entry, const Sources& sources, Span span, std::string_view text);

  void write(std::ostream& out);

 private:
  Sarif location(const Sources& sources, Span span);
  const std::string& uri_of(const std::string& path);

  Sarif results_ = Sarif::array();
  Sarif notifications_ = Sarif::array();
  bool read_all_ = true;
  std::map<std::string, std::string> uris_;
  std::map<std::uint64_t, std::size_t> namesakes_;
};

}  // namespace ssar
