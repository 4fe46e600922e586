#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "lsp/files.h"

namespace ssar::lsp {

// A result with all that it would work out on demand, as its model belongs to another thread.
struct Answer {
  explicit Answer(api::Result given);

  api::Result result;
  std::string summary;
  std::string carried_by;
  std::vector<api::StepReview> steps;
  std::vector<api::RunMove> moves;
};

struct ClaimState {
  std::string name;
  std::optional<Answer> review;
  std::optional<Answer> check;
  std::string failure;  // why the check gave no result at all
  api::Place failure_place;
  bool is_checked_in_full = false;  // not under the small limits of the background
  bool had_findings = false;        // in its last review, of an earlier text
  bool is_running = false;          // in full

  void take_check(ClaimState found);
};

// What is known of one state of a document. It is plain data.
struct Analysis {
  Snapshot snapshot;
  std::vector<api::Message> messages;
  std::vector<api::Name> names;
  std::vector<api::Name> earlier_names;  // to complete from, while a syntax error hides all the present ones
  std::vector<ClaimState> claims;
  std::vector<std::size_t> order;  // in which to answer the claims: first the `touched` ones that an edit bears on
  std::size_t touched = 0;

  ClaimState* claim(const std::string& name);
  // The name with a mention at this position of the document, and that mention.
  struct Mention {
    const api::Name* name = nullptr;
    const api::Place* place = nullptr;
  };
  Mention mention_at(const Json& position) const;
};

// A limit, or a fault in ssar, becomes a message, and leaves no model.
std::optional<api::Model> load_analysis(Analysis& analysis, const std::string& path, const Buffers& buffers,
                                        const api::LoadOptions& options);

std::set<std::string> claims_with_findings(const Analysis& analysis);

// Sets `order`, by where the document differs from its earlier text, which may be null. Next come the claims that had
// findings, so that their diagnostics are soon back.
void order_claims(Analysis& analysis, const Text* earlier, const std::set<std::string>& with_findings);

// Fills `check` or `failure`.
ClaimState checked_claim(api::Model& model, const std::string& name, const api::Options& options);

}  // namespace ssar::lsp
