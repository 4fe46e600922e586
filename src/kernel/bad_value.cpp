#include "kernel/bad_value.h"

#include <fmt/core.h>

namespace ssar {

InputError after_run(const Diagnostic& error, const Actions& actions, std::span<const ActionId> run) {
  constexpr std::size_t kShownAtEachEnd = 50;
  if (run.empty()) return {error.span, error.message, error.help};
  std::string text;
  for (std::size_t at = 0; at < run.size(); ++at) {
    if (at == kShownAtEachEnd && run.size() > 2 * kShownAtEachEnd) {
      text += fmt::format("; … {} more moves …", run.size() - 2 * kShownAtEachEnd);
      at = run.size() - kShownAtEachEnd;
    }
    text.append(at == 0 ? "" : "; ").append(actions.label(run[at]));
  }
  return {error.span, error.message, fmt::format("after the run `{}`, {}", text, error.help)};
}

}  // namespace ssar
