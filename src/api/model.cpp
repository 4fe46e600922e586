#include <algorithm>
#include <stdexcept>

#include "base/stack.h"
#include "check/check.h"
#include "elaborate/load.h"
#include "ssar/ssar.h"

namespace ssar::api {
namespace {

Verdict public_verdict(ssar::Verdict verdict) {
  if (verdict == ssar::Verdict::unknown) return Verdict::unknown;
  return verdict == ssar::Verdict::holds ? Verdict::holds : Verdict::fails;
}

CheckOptions inner_options(const Options& options) {
  CheckOptions inner;
  if (options.mode == Mode::a_priori) inner.mode = ssar::Mode::a_priori;
  if (options.mode == Mode::direct) inner.mode = ssar::Mode::direct;
  if (options.mode == Mode::confirm) inner.mode = ssar::Mode::confirm;
  if (options.engine == Engine::compositional) inner.engine = "compositional";
  if (options.engine == Engine::proof) inner.engine = "proof";
  inner.limits = {.max_states = options.max_states.value_or(UINT64_MAX),
                  .max_memory = options.max_memory,
                  .timeout = options.timeout,
                  .threads = std::max(options.threads, 1U)};
  return inner;
}

std::vector<Message> public_messages(const Sources& sources, const Diagnostics& diagnostics) {
  std::vector<Message> messages;
  for (const Diagnostic& one : diagnostics) {
    const Position start = sources.start(one.span);
    messages.push_back({one.severity == Severity::error, one.span.known() ? sources.path(one.span.file) : "",
                        start.line, start.column, one.message, one.help});
  }
  return messages;
}

Run public_run(const Actions& actions, const Trace& trace) {
  Run run{.truncated = trace.truncated};
  for (const Move& move : trace.prefix) run.prefix.push_back(actions.label(move.action));
  for (const Move& move : trace.loop) run.loop.push_back(actions.label(move.action));
  return run;
}

Specification load_with(const std::function<Specification()>& load) {
  Specification specification;
  try {
    on_large_stack([&] { specification = load(); });
  } catch (const LimitReached& limit) {
    specification.diagnostics.push_back({.message = limit.what()});
  }
  if (has_error(specification.diagnostics)) specification.claims.clear();
  return specification;
}

}  // namespace

struct Model::Contents {
  Specification specification;
};

Model::Model(std::unique_ptr<Contents> contents) : contents_(std::move(contents)) {}
Model::Model(Model&& other) noexcept = default;
Model& Model::operator=(Model&& other) noexcept = default;
Model::~Model() = default;

Model Model::from_file(const std::string& path, const Constants& constants) {
  return Model(std::make_unique<Contents>(Contents{load_with([&] { return load_file(path, {constants}); })}));
}

Model Model::from_text(const std::string& text, const Constants& constants) {
  const auto load = [&] { return load_text(text, "input.ssar", {constants}); };
  return Model(std::make_unique<Contents>(Contents{load_with(load)}));
}

bool Model::ok() const { return !has_error(contents_->specification.diagnostics); }

std::vector<Message> Model::messages() const {
  return public_messages(contents_->specification.sources, contents_->specification.diagnostics);
}

std::vector<std::string> Model::claims() const {
  std::vector<std::string> names;
  for (const Claim& claim : contents_->specification.claims) names.push_back(claim.name);
  return names;
}

Result Model::check(const std::string& claim, const Options& options) {
  Specification& specification = contents_->specification;
  const auto found = std::ranges::find(specification.claims, claim, &Claim::name);
  if (found == specification.claims.end()) throw std::invalid_argument("no claim is named " + claim);
  ClaimResult inner;
  on_large_stack([&] { inner = check_claim(specification, *found, inner_options(options)); });
  Result result{.expected = public_verdict(found->expected),
                .verdict = public_verdict(inner.verdict),
                .reason = inner.reason,
                .decided_at = inner.decided_at,
                .covers_all_interleavings = !inner.analysis.uninterrupted,
                .states_explored = inner.states_explored,
                .warnings = public_messages(specification.sources, inner.warnings)};
  if (inner.abstract_verdict) result.abstract_verdict = public_verdict(*inner.abstract_verdict);
  if (inner.trace) result.run = public_run(specification.store.actions, *inner.trace);
  return result;
}

}  // namespace ssar::api
