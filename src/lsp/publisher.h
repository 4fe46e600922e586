#pragma once

#include <map>
#include <string>
#include <vector>

#include "lsp/documents.h"
#include "lsp/problems.h"

namespace ssar::lsp {

// The problems of all the open documents, by the file that they stand in: one with a step has those that the claims of
// its importers find.
class Publisher {
 public:
  explicit Publisher(Connection& connection) : connection_(connection) {}

  void take(const Document& document);
  // Sends the diagnostics of each file for which they have changed, and of each new version of a document.
  void publish(const Documents& documents);
  // The quick fixes on the lines of a range.
  Json fixes(const Documents& documents, const std::string& uri, const Json& range) const;

 private:
  std::map<std::string, std::vector<const Problem*>> by_file(const Documents& documents) const;

  Connection& connection_;
  std::map<std::string, std::vector<Problem>> problems_;  // by the document whose analysis has them
  std::map<std::string, Json> published_;
};

}  // namespace ssar::lsp
