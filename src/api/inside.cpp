#include "api/inside.h"

#include <fmt/core.h>

#include <algorithm>

#include "api/conversions.h"
#include "base/stack.h"
#include "base/statistics.h"

namespace ssar::api {
namespace {

void add_phases(std::vector<Phase>& sums, const PhaseRecorder& recorder) {
  for (const PhaseRecord& record : recorder.phases()) {
    auto sum = std::ranges::find(sums, record.name, &Phase::name);
    if (sum == sums.end()) sum = sums.insert(sum, {record.name});
    sum->calls += record.calls;
    sum->seconds += record.seconds;
    for (const auto& [what, amount] : record.counts) sum->counts[what] += amount;
  }
}

// What a limit ended is of most interest, so it is recorded too.
void with_statistics(std::vector<Phase>* sums, const std::function<void()>& work) {
  if (sums == nullptr) return work();
  const PhaseRecorder recorder;
  try {
    work();
  } catch (...) {
    add_phases(*sums, recorder);
    throw;
  }
  add_phases(*sums, recorder);
}

const Claim& pick_claim(const std::vector<const Claim*>& claims, const std::string& name) {
  if (name.empty() && claims.size() == 1) return *claims.front();
  for (const Claim* claim : claims) {
    if (claim->name == name) return *claim;
  }
  if (name.empty() && !claims.empty()) {
    throw InputError({}, "this command works on one claim",
                     fmt::format("name it, as in --only {}", claims.front()->name));
  }
  throw InputError({},
                   name.empty() ? "the file has no claim that this command takes"
                                : fmt::format("{} is not a claim that this command takes", name),
                   "`ssar require` takes a `require`; the other commands take a `check` or a `refute`");
}

}  // namespace

void enter(const Sources& sources, const Options& options, const std::function<void()>& work) {
  try {
    on_large_stack([&] { with_statistics(options.statistics, work); });
  } catch (const InputError& error) {
    throw BadInput(public_message(sources, error.diagnostic()));
  } catch (const LimitReached& limit) {
    throw Stopped(public_limit(limit.limit()), limit.what());
  }
}

void run_command(const ModelContents& model, const char* name, const Options& options,
                 const std::function<void()>& work) {
  const Specification& specification = model.specification;
  const auto error = std::ranges::find(specification.diagnostics, Severity::error, &Diagnostic::severity);
  if (error != specification.diagnostics.end()) throw BadInput(public_message(specification.sources, *error));
  enter(specification.sources, options, [&] {
    const PhaseTimer timer(name);
    work();
  });
}

const Claim& chosen_claim(const ModelContents& model, const std::string& name) {
  const Claim& claim = pick_claim(model.selected, name);
  for (const AbandonedClaim& abandoned : model.abandoned) {
    if (&abandoned.claim == &claim) abandoned.rethrow();
  }
  return claim;
}

const Claim& chosen_requirement(const ModelContents& model, const std::string& name) {
  std::vector<const Claim*> claims;
  claims.reserve(model.specification.requirements.size());
  for (const Claim& claim : model.specification.requirements) claims.push_back(&claim);
  return pick_claim(claims, name);
}

std::span<const Step> chosen_steps(const Claim& claim, const Level& level) {
  const std::size_t last = claim.steps.size();
  const std::size_t count = level.steps.value_or(last);
  if (count <= last) return std::span(claim.steps).first(count);
  throw InputError(claim.name_span, fmt::format("{} has no level {}", claim.name, count),
                   fmt::format("its levels are 0 to {}, one for each shared substitution", last));
}

void require_format(const Output& output, std::initializer_list<Format> formats) {
  if (std::ranges::count(formats, output.format) == 0) throw BadInput("this command does not write that format");
}

}  // namespace ssar::api
