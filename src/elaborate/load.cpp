#include "elaborate/load.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "base/statistics.h"
#include "elaborate/elaboration.h"
#include "elaborate/recovery.h"
#include "elaborate/types.h"
#include "syntax/input_limits.h"

namespace ssar {
namespace {

// In the order of the text, and one for each place: a text that many claims share fails in each.
void tidy_diagnostics(Loading& loading) {
  Diagnostics& diagnostics = loading.result.diagnostics;
  const auto place = [](const Diagnostic& one) { return one.span; };
  const auto same = [](const Diagnostic& one, const Diagnostic& other) {
    return one.span == other.span && (one.span.known() || one == other);
  };
  std::ranges::sort(diagnostics);
  diagnostics.erase(std::unique(diagnostics.begin(), diagnostics.end(), same), diagnostics.end());
  if (diagnostics.size() > kMaxErrors) {
    diagnostics.resize(kMaxErrors);
    loading.report({}, fmt::format("stopped after {} errors", kMaxErrors), "fix these first");
  }
  if (diagnostics.empty()) diagnostics = std::move(loading.type_warnings);
  for (const auto& entry : loading.warnings) diagnostics.push_back(entry.second);
  std::ranges::stable_sort(diagnostics, {}, place);
}

// Without `bytes`, the file is read.
Specification load(std::optional<std::string> bytes, const std::string& path, const LoadOptions& options) {
  Specification result;
  const auto program = std::make_shared<Program>();
  result.syntax = program;
  on_large_stack([&] {
    Budget budget(options.limits);
    Loading loading{options, result, budget, *program, result.store};
    read_program(loading, std::move(bytes), path);
    if (program->modules.empty()) return tidy_diagnostics(loading);
    {
      const PhaseTimer timer("names and types");
      resolve_names(loading);
      suggest_quotes(loading);
      check_types(loading);
    }
    const PhaseTimer timer("elaborate");
    if (result.diagnostics.empty()) {
      elaborate_program(loading);
    } else {
      diagnose_sound_claims(loading);
    }
    tidy_diagnostics(loading);
  });
  return_free_memory();
  return result;
}

}  // namespace

Specification load_text(std::string bytes, const std::string& path, const LoadOptions& options) {
  return load(std::move(bytes), path, options);
}

Specification load_file(const std::string& path, const LoadOptions& options) {
  return load(std::nullopt, path, options);
}

}  // namespace ssar
