#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <map>
#include <mutex>
#include <thread>

#include "lsp/analysis.h"

namespace ssar::lsp {

struct Document {
  enum class Stage { stale, loaded, reviewed, checked };

  File file;
  Json version;
  std::uint64_t edition = 0;  // a new one for each change of the document or of a file that it imports
  Stage stage = Stage::stale;
  std::optional<Analysis> analysis;          // of this edition, unless it is stale
  std::shared_ptr<api::Model> model;         // for the background thread alone, until the claims are checked
  std::shared_ptr<const Text> earlier_text;  // before the last edit
  std::size_t next_claim = 0;                // of the stage that is under way
};

// The open documents, and the thread that keeps their analyses up to date. It does one small piece at a time, the most
// urgent first: loading, then reviews, then checks under small limits. Any change cancels the piece that is under way.
// The caller holds the mutex for each call but the destructor's, and the thread holds it for each callback.
class Documents {
 public:
  // `on_progress` is called for a document that has reached a stage, has a new verdict, or has the reviews that
  // an edit bears on.
  Documents(std::mutex& mutex, api::LoadOptions options, std::function<void(Document&)> on_progress);
  Documents(const Documents&) = delete;
  Documents& operator=(const Documents&) = delete;
  ~Documents();

  Document& open(const std::string& uri, const std::string& language);
  // Null for a URI that is not open.
  Document* find(const std::string& uri);
  void close(const std::string& uri);
  // Makes each document stale that is this file or imports it.
  void note_change(const std::string& path);

  const std::map<std::string, Document>& all() const { return documents_; }
  Buffers buffers() const;
  // Those of the background, which are small.
  api::LoadOptions quick_options() const;

 private:
  void work();
  Document* most_urgent();
  void load(std::unique_lock<std::mutex>& lock, Document& document);
  void answer_next_claim(std::unique_lock<std::mutex>& lock, Document& document);
  Document* if_unchanged(const std::string& uri, std::uint64_t edition);
  void finish_stage(Document& document);

  std::mutex& mutex_;
  api::LoadOptions options_;
  std::function<void(Document&)> on_progress_;
  std::map<std::string, Document> documents_;  // by URI
  // What the last load replaced. Freeing it takes milliseconds, so that waits until the edit has its answer.
  std::optional<Analysis> retired_analysis_;
  std::shared_ptr<api::Model> retired_model_;
  std::uint64_t editions_ = 0;
  std::atomic<bool> cancelled_ = false;
  bool is_closing_ = false;
  std::condition_variable wake_;
  std::thread thread_;
};

}  // namespace ssar::lsp
