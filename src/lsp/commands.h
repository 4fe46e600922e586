#pragma once

#include "lsp/documents.h"
#include "lsp/references.h"
#include "lsp/tasks.h"

namespace ssar::lsp {

// The requests that load models of their own, and so run as tasks. Each answers its request when it is done.
class Commands {
 public:
  // `on_change` is called, under the mutex, for a document with a claim in a new state.
  Commands(std::mutex& mutex, Connection& connection, Documents& documents, api::LoadOptions options,
           std::function<void(Document&)> on_change);

  void check(const Json& id, Document& document, const std::string& claim);
  void stop(const Document& document, const std::string& claim);
  void report(const Json& id, const Document& document);
  // Answers with what `query` makes of the document as it is now.
  void search(const Json& id, const Document& document, std::vector<std::string> folders,
              std::function<Json(const Workspace&, const Analysis&)> query);

  void cancel(const Json& id);
  // Those of documents that have changed or gone.
  void cancel_outdated();

 private:
  using Work = std::function<Json(const Buffers&, const api::LoadOptions&)>;
  // `then` gets the document if it is still the same, before the answer goes out.
  void start(const Json& id, const Document& document, const std::string& claim, Work work,
             std::function<void(Document&, bool has_answer)> then = {});

  Connection& connection_;
  Documents& documents_;
  api::LoadOptions options_;
  std::function<void(Document&)> on_change_;
  Tasks checks_;  // which may have no end
  Tasks others_;
};

// Runs `work`, and returns the error that its exception stands for, if it throws one.
std::optional<Refusal> refusal_of(const std::function<void()>& work);

ClaimState& claim_named(Document& document, const std::string& name);

}  // namespace ssar::lsp
