#include "lsp/commands.h"

#include <sstream>

#include "lsp/queries.h"

namespace ssar::lsp {
namespace {

// For each claim of a report, unless the server was given a limit.
constexpr double kReportSeconds = 30;

void require_sound(const api::Model& model) {
  for (const api::Message& message : model.messages()) {
    if (message.is_error) throw Refusal(ErrorCode::request_failed, "the document has an error: " + message.text);
  }
}

}  // namespace

std::optional<Refusal> refusal_of(const std::function<void()>& work) {
  try {
    work();
    return std::nullopt;
  } catch (const Refusal& refusal) {
    return refusal;
  } catch (const Json::exception& error) {
    return Refusal(ErrorCode::invalid_params, error.what());
  } catch (const api::BadInput& error) {
    return Refusal(ErrorCode::request_failed, error.what());
  } catch (const api::Stopped& stop) {
    return Refusal(ErrorCode::request_failed, stop.what());
  } catch (const std::exception& error) {
    return Refusal(ErrorCode::internal_error, error.what());
  }
}

ClaimState& claim_named(Document& document, const std::string& name) {
  if (ClaimState* claim = document.analysis->claim(name)) return *claim;
  throw Refusal(ErrorCode::request_failed, "the document has an error, or no claim named " + name);
}

Commands::Commands(std::mutex& mutex, Connection& connection, Documents& documents, api::LoadOptions options,
                   std::function<void(Document&)> on_change)
    : connection_(connection),
      documents_(documents),
      options_(std::move(options)),
      on_change_(std::move(on_change)),
      checks_(mutex),
      others_(mutex) {}

void Commands::start(const Json& id, const Document& document, const std::string& claim, Work work,
                     std::function<void(Document&, bool)> then) {
  Task task{id, document.file.uri, document.edition, claim};
  task.work = [this, task, work = std::move(work), then = std::move(then),
               buffers = documents_.buffers()](const std::atomic<bool>& cancelled) -> std::function<void()> {
    api::LoadOptions options = options_;
    options.limits.cancelled = &cancelled;
    Json result;
    std::optional<Refusal> refusal = refusal_of([&] {
      if (!cancelled) result = work(buffers, options);
    });
    return [this, &task, &then, &cancelled, result = std::move(result), refusal = std::move(refusal)] {
      Document* current = documents_.find(task.uri);
      if (current == nullptr || current->edition != task.edition) {
        return connection_.refuse(task.id, {ErrorCode::content_modified, "the document has changed"});
      }
      if (then) then(*current, !cancelled && !refusal);
      if (cancelled) return connection_.refuse(task.id, {ErrorCode::cancelled, "cancelled"});
      refusal ? connection_.refuse(task.id, *refusal) : connection_.answer(task.id, result);
    };
  };
  (claim.empty() ? others_ : checks_).add(std::move(task));
}

void Commands::check(const Json& id, Document& document, const std::string& claim) {
  if (std::exchange(claim_named(document, claim).is_running, true)) {
    throw Refusal(ErrorCode::request_failed, claim + " is being checked already");
  }
  on_change_(document);
  const auto found = std::make_shared<ClaimState>();
  const auto work = [found, claim, path = document.file.path](const Buffers& buffers, api::LoadOptions options) {
    options.only = {claim};
    api::Model model = Snapshot().load(path, buffers, options);
    require_sound(model);
    *found = checked_claim(model, claim, options.limits);
    found->is_checked_in_full = true;
    const api::Verdict verdict = found->check ? found->check->result.verdict : api::Verdict::unknown;
    return Json{{"verdict", verdict == api::Verdict::holds   ? "holds"
                            : verdict == api::Verdict::fails ? "fails"
                                                             : "unknown"},
                {"title", lens_title(*found)}};
  };
  start(id, document, claim, work, [this, found, claim](Document& current, bool has_answer) {
    ClaimState& state = claim_named(current, claim);
    state.is_running = false;
    if (has_answer) state.take_check(std::move(*found));
    on_change_(current);
  });
}

void Commands::stop(const Document& document, const std::string& claim) {
  checks_.cancel([&](const Task& task) { return task.uri == document.file.uri && task.claim == claim; });
}

void Commands::report(const Json& id, const Document& document) {
  start(id, document, {}, [path = document.file.path](const Buffers& buffers, api::LoadOptions options) {
    options.limits.timeout = options.limits.timeout.value_or(kReportSeconds);
    options.limits.pictures = true;
    api::Model model = Snapshot().load(path, buffers, options);
    require_sound(model);
    std::ostringstream page;
    api::Report report(api::Report::Kind::check, {&page, api::Format::html}, options.limits);
    report.add(model);
    for (const std::string& claim : model.claims()) report.add(model.check(claim, options.limits));
    report.finish();
    return Json(page.str());
  });
}

void Commands::search(const Json& id, const Document& document, std::vector<std::string> folders,
                      std::function<Json(const Workspace&, const Analysis&)> query) {
  Analysis names{.snapshot = document.analysis->snapshot, .names = document.analysis->names};
  start(id, document, {},
        [folders = std::move(folders), query = std::move(query), analysis = std::move(names)](
            const Buffers& buffers, const api::LoadOptions& options) {
          return query({folders, buffers, options}, analysis);
        });
}

void Commands::cancel(const Json& id) {
  for (Tasks* tasks : {&checks_, &others_}) tasks->cancel([&](const Task& task) { return task.id == id; });
}

void Commands::cancel_outdated() {
  const auto is_outdated = [&](const Task& task) {
    const Document* document = documents_.find(task.uri);
    return document == nullptr || document->edition != task.edition;
  };
  for (Tasks* tasks : {&checks_, &others_}) tasks->cancel(is_outdated);
}

}  // namespace ssar::lsp
