#include "lsp/documents.h"

#include <algorithm>

namespace ssar::lsp {
namespace {

using Stage = Document::Stage;

// For each claim. A designer waits about so long without noticing, and the states fit any machine.
constexpr double kQuickSeconds = 2;
constexpr std::uint64_t kQuickStates = 100'000;

}  // namespace

Documents::Documents(std::mutex& mutex, api::LoadOptions options, std::function<void(Document&)> on_progress)
    : mutex_(mutex), options_(std::move(options)), on_progress_(std::move(on_progress)), thread_([this] { work(); }) {}

Documents::~Documents() {
  {
    const std::lock_guard lock(mutex_);
    is_closing_ = true;
    cancelled_ = true;
  }
  wake_.notify_all();
  thread_.join();
}

Document& Documents::open(const std::string& uri, const std::string& language) {
  return documents_[uri] = {.file = {uri, path_of_uri(uri, language)}};
}

Document* Documents::find(const std::string& uri) {
  const auto found = documents_.find(uri);
  return found != documents_.end() ? &found->second : nullptr;
}

void Documents::close(const std::string& uri) {
  if (const auto closed = documents_.extract(uri)) note_change(closed.mapped().file.path);
}

void Documents::note_change(const std::string& path) {
  const auto renew = [&](Document& document) {
    document.edition = ++editions_;
    document.stage = Stage::stale;
    document.next_claim = 0;
  };
  for (auto& [uri, document] : documents_) {
    if (document.analysis && document.analysis->snapshot.depends_on(path)) renew(document);
  }
  // The one that is being typed in comes first.
  for (auto& [uri, document] : documents_) {
    if (document.file.path == path) renew(document);
  }
  cancelled_ = true;
  wake_.notify_all();
}

Buffers Documents::buffers() const {
  Buffers buffers;
  for (const auto& [uri, document] : documents_) buffers[document.file.path] = document.file;
  return buffers;
}

api::LoadOptions Documents::quick_options() const {
  api::LoadOptions options = options_;
  api::Options& limits = options.limits;
  limits.timeout = std::min(limits.timeout.value_or(kQuickSeconds), kQuickSeconds);
  limits.max_states = std::min(limits.max_states.value_or(kQuickStates), kQuickStates);
  limits.threads = 1;
  return options;
}

Document* Documents::most_urgent() {
  Document* best = nullptr;
  for (auto& [uri, document] : documents_) {
    if (document.stage == Stage::checked) continue;
    if (best == nullptr || std::tie(document.stage, best->edition) < std::tie(best->stage, document.edition))
      best = &document;
  }
  return best;
}

void Documents::work() {
  std::unique_lock lock(mutex_);
  while (!is_closing_) {
    cancelled_ = false;
    Document* document = most_urgent();
    if (document == nullptr ||
        (document->stage != Stage::stale && document->next_claim >= document->analysis->touched)) {
      retired_analysis_.reset();
      retired_model_.reset();
    }
    if (document != nullptr) {
      document->stage == Stage::stale ? load(lock, *document) : answer_next_claim(lock, *document);
    } else {
      wake_.wait(lock);
    }
  }
}

// While the lock was open, the document may have changed or gone. A piece that was cancelled is done again.
Document* Documents::if_unchanged(const std::string& uri, std::uint64_t edition) {
  Document* document = find(uri);
  return !cancelled_ && document != nullptr && document->edition == edition ? document : nullptr;
}

void Documents::load(std::unique_lock<std::mutex>& lock, Document& document) {
  const File file = document.file;
  const std::uint64_t edition = document.edition;
  const std::shared_ptr<const Text> earlier_text = document.earlier_text;
  const std::set<std::string> with_findings =
      document.analysis ? claims_with_findings(*document.analysis) : std::set<std::string>{};
  Buffers texts = buffers();
  texts[file.path] = file;
  api::LoadOptions options = quick_options();
  options.limits.cancelled = &cancelled_;
  lock.unlock();
  Analysis analysis;
  std::optional<api::Model> model = load_analysis(analysis, file.path, texts, options);
  order_claims(analysis, earlier_text.get(), with_findings);
  lock.lock();
  Document* current = if_unchanged(file.uri, edition);
  if (current == nullptr) return;
  if (current->analysis && analysis.names.empty() && !analysis.messages.empty()) {
    Analysis& earlier = *current->analysis;
    analysis.earlier_names = std::move(earlier.names.empty() ? earlier.earlier_names : earlier.names);
  }
  retired_analysis_ = std::exchange(current->analysis, std::move(analysis));
  retired_model_ = std::exchange(current->model, model ? std::make_shared<api::Model>(std::move(*model)) : nullptr);
  finish_stage(*current);
}

void Documents::finish_stage(Document& document) {
  document.next_claim = 0;
  document.stage = document.analysis->claims.empty() || document.stage == Stage::reviewed ? Stage::checked
                   : document.stage == Stage::stale                                       ? Stage::loaded
                                                                                          : Stage::reviewed;
  if (document.stage == Stage::checked) document.model.reset();
  on_progress_(document);
}

void Documents::answer_next_claim(std::unique_lock<std::mutex>& lock, Document& document) {
  const std::string uri = document.file.uri;
  const std::uint64_t edition = document.edition;
  const std::shared_ptr<api::Model> model = document.model;
  const bool is_review = document.stage == Stage::loaded;
  const std::size_t position = document.analysis->order[document.next_claim];
  ClaimState found{document.analysis->claims[position].name};
  api::Options options = quick_options().limits;
  options.cancelled = &cancelled_;
  lock.unlock();
  if (!is_review) found = checked_claim(*model, found.name, options);
  try {
    if (is_review) found.review.emplace(model->review(found.name, options));
  } catch (const std::exception&) {
    // The check meets the same error, and shows it.
    found.review.reset();
  }
  lock.lock();
  Document* current = if_unchanged(uri, edition);
  if (current == nullptr) return;
  ClaimState& claim = current->analysis->claims[position];
  ++current->next_claim;
  if (is_review) {
    claim.review = std::move(found.review);
  } else if (!claim.is_checked_in_full) {
    claim.take_check(std::move(found));
  }
  if (current->next_claim == current->analysis->claims.size()) return finish_stage(*current);
  if (!is_review || current->next_claim == current->analysis->touched) on_progress_(*current);
}

}  // namespace ssar::lsp
