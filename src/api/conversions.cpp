#include "api/conversions.h"

#include <algorithm>
#include <utility>

namespace ssar::api {
namespace {

ssar::Mode inner_mode(Mode mode) {
  switch (mode) {
    case Mode::a_priori: return ssar::Mode::a_priori;
    case Mode::direct: return ssar::Mode::direct;
    case Mode::confirm: return ssar::Mode::confirm;
    case Mode::most_abstract: break;
  }
  return ssar::Mode::most_abstract;
}

// The last offset at or before the position. By halving, as a line may be megabytes long.
std::uint32_t offset_of(const Sources& sources, FileId file, unsigned line, unsigned column) {
  const std::string& text = sources.text(file);
  std::uint32_t low = 0;
  auto high = static_cast<std::uint32_t>(text.size());
  while (low < high) {
    const std::uint32_t middle = high - (high - low) / 2;
    const Position at = sources.start({file, middle, middle});
    if (std::pair(at.line, at.column) <= std::pair(line, column)) {
      low = middle;
    } else {
      high = middle - 1;
    }
  }
  return low;
}

Run public_run(const Actions& actions, const Trace& trace) {
  Run run{.truncated = trace.truncated};
  for (const ssar::Move& move : trace.prefix) run.prefix.push_back(actions.label(move.action));
  for (const ssar::Move& move : trace.loop) run.loop.push_back(actions.label(move.action));
  return run;
}

std::vector<Edit> public_edits(const Sources& sources, const std::vector<TextEdit>& inner) {
  std::vector<Edit> edits;
  edits.reserve(inner.size());
  for (const TextEdit& edit : inner) edits.push_back({public_place(sources, edit.span), edit.text});
  return edits;
}

void add_findings(Result& result, const Sources& sources, const ClaimResult& inner) {
  for (const ssar::Finding& one : inner.findings) {
    Finding& finding = result.findings.emplace_back(Finding{one.kind,
                                                            one.message,
                                                            one.action,
                                                            public_place(sources, one.place),
                                                            {},
                                                            one.repair,
                                                            public_edits(sources, one.edits)});
    for (const Span place : one.related) finding.related.push_back(public_place(sources, place));
  }
  for (const ssar::SuggestedClaim& one : inner.suggested_claims) {
    result.suggested_claims.push_back({one.name, one.text, {public_place(sources, one.edit.span), one.edit.text}});
  }
}

}  // namespace

const char* inner_engine(Engine engine) {
  switch (engine) {
    case Engine::compositional: return "compositional";
    case Engine::proof: return "proof";
    case Engine::symbolic: return "symbolic";
    case Engine::automatic: return "auto";
    case Engine::ltsmin: return "ltsmin";
    case Engine::local: break;
  }
  return "local";
}

Limits inner_limits(const Options& options) {
  constexpr unsigned kMostThreads = 256;
  Limits limits{.max_states = options.max_states.value_or(UINT64_MAX),
                .max_memory = options.max_memory,
                .timeout = options.timeout,
                .threads = std::clamp(options.threads, 1U, kMostThreads),
                .cancelled = options.cancelled};
  if (options.on_progress) {
    limits.on_progress = [tell = options.on_progress](const ssar::Progress& progress) {
      tell({progress.states, progress.seconds, progress.memory});
    };
  }
  return limits;
}

CheckOptions inner_options(const Options& options) {
  return {.mode = inner_mode(options.mode),
          .engine = inner_engine(options.engine),
          .limits = inner_limits(options),
          .certify = options.certify,
          .pictures = options.pictures,
          .workers = std::max(options.workers, 1U),
          .hostfile = options.hostfile};
}

Span inner_span(const Sources& sources, const Place& place) {
  for (std::size_t at = 0; place.line > 0 && at < sources.size(); ++at) {
    const auto file = id_at<FileId>(at);
    if (sources.path(file) != place.file) continue;
    const std::uint32_t begin = offset_of(sources, file, place.line, place.column);
    return {file, begin, std::max(begin, offset_of(sources, file, place.end_line, place.end_column))};
  }
  return {};
}

Diagnostic inner_diagnostic(const Sources& sources, const Message& message) {
  return {message.is_error ? Severity::error : Severity::warning, inner_span(sources, message.place()), message.text,
          message.help};
}

Verdict public_verdict(ssar::Verdict verdict) {
  if (verdict == ssar::Verdict::unknown) return Verdict::unknown;
  return verdict == ssar::Verdict::holds ? Verdict::holds : Verdict::fails;
}

Limit public_limit(ssar::Limit limit) {
  switch (limit) {
    case ssar::Limit::states: return Limit::states;
    case ssar::Limit::memory: return Limit::memory;
    case ssar::Limit::time: return Limit::time;
    case ssar::Limit::depth: return Limit::depth;
    case ssar::Limit::cancelled: return Limit::cancelled;
    case ssar::Limit::size: break;
  }
  return Limit::size;
}

Place public_place(const Sources& sources, Span span) {
  if (!span.known()) return {};
  const Position start = sources.start(span);
  const Position end = sources.end(span);
  return {sources.path(span.file), start.line, start.column, end.line, end.column};
}

Message public_message(const Sources& sources, const Diagnostic& diagnostic) {
  const Place place = public_place(sources, diagnostic.span);
  return {diagnostic.severity == Severity::error,
          place.file,
          place.line,
          place.column,
          diagnostic.message,
          diagnostic.help,
          place.end_line,
          place.end_column,
          public_edits(sources, diagnostic.edits)};
}

std::vector<Message> public_messages(const Sources& sources, const Diagnostics& diagnostics) {
  std::vector<Message> messages;
  messages.reserve(diagnostics.size());
  for (const Diagnostic& one : diagnostics) messages.push_back(public_message(sources, one));
  return messages;
}

Result public_result(const std::shared_ptr<ModelContents>& model, ClaimResult inner, bool is_review) {
  const Specification& specification = model->specification;
  Result result{.expected = public_verdict(inner.claim->expected),
                .verdict = public_verdict(inner.verdict),
                .reason = inner.reason,
                .decided_at = inner.decided_at,
                .covers_all_interleavings = !inner.analysis.uninterrupted,
                .states_explored = inner.states_explored,
                .warnings = public_messages(specification.sources, inner.warnings),
                .claim = inner.claim->name,
                .place = public_place(specification.sources, inner.claim->name_span),
                .would_carry = is_review && inner.would_carry()};
  if (inner.abstract_verdict) result.abstract_verdict = public_verdict(*inner.abstract_verdict);
  if (inner.trace) result.run = public_run(specification.store.actions, *inner.trace);
  if (inner.limit) result.limit = public_limit(*inner.limit);
  add_findings(result, specification.sources, inner);
  result.details = std::make_shared<Result::Details>(Result::Details{model, std::move(inner), is_review});
  return result;
}

}  // namespace ssar::api
