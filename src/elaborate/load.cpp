#include "elaborate/load.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "elaborate/claims.h"
#include "syntax/input_limits.h"
#include "syntax/text.h"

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
  for (const auto& entry : loading.warnings) diagnostics.push_back(entry.second);
  std::ranges::stable_sort(diagnostics, {}, place);
}

}  // namespace

Specification load_text(std::string bytes, const std::string& path, const LoadOptions& options) {
  Specification result;
  on_large_stack([&] {
    Budget budget(options.limits);
    Loading loading{options, result, budget};
    read_program(loading, std::move(bytes), path);
    if (result.diagnostics.empty()) resolve_names(loading);
    if (result.diagnostics.empty()) elaborate_program(loading);
    tidy_diagnostics(loading);
  });
  return_free_memory();
  return result;
}

Specification load_file(const std::string& path, const LoadOptions& options) {
  std::string bytes;
  try {
    bytes = read_bytes(path);
  } catch (const InputError& error) {
    return {.diagnostics = {error.diagnostic()}};
  }
  return load_text(std::move(bytes), path, options);
}

}  // namespace ssar
