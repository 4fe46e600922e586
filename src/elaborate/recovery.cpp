#include "elaborate/recovery.h"

#include <fmt/core.h>

#include <algorithm>

#include "elaborate/elaboration.h"
#include "kernel/print.h"
#include "syntax/input_limits.h"
#include "syntax/read_ccs.h"

namespace ssar {
namespace {

// The errors that are known should not wait for a large model to be spelt out.
constexpr double kSecondsForSoundClaims = 1;

// Whether the label stands in the text without quotes, and covers `place` and more.
bool is_pasted_around(std::string_view label, std::string_view text, Span place) {
  if (label.size() <= place.end - place.begin) return false;
  const std::size_t first = place.end < label.size() ? 0 : place.end - label.size();
  const std::size_t found = text.substr(first, place.begin - first + label.size()).find(label);
  return found != std::string_view::npos && (first + found == 0 || text[first + found - 1] != '"');
}

absl::flat_hash_set<const Declaration*> unsound_declarations(const Loading& loading, std::span<const Span> faults) {
  const auto has_fault = [&](Span span) {
    const auto next = std::ranges::lower_bound(faults, Span{span.file, span.begin, span.begin});
    return next != faults.end() && span.contains(*next);
  };
  absl::flat_hash_map<const Declaration*, std::vector<const Declaration*>> users;
  std::vector<const Declaration*> pending;
  for (const Declaration& declaration : loading.program.declarations) {
    if (declaration.is_broken || has_fault(declaration.span) ||
        (declaration.body != nullptr && has_fault(declaration.body->span)))
      pending.push_back(&declaration);
    for_each_node(declaration, [&](const Node& node) {
      loading.budget.tick();
      if (node.target != nullptr) users[node.target].push_back(&declaration);
    });
  }
  absl::flat_hash_set<const Declaration*> unsound;
  while (!pending.empty()) {
    const Declaration* next = pending.back();
    pending.pop_back();
    if (unsound.insert(next).second) pending.insert(pending.end(), users[next].begin(), users[next].end());
  }
  return unsound;
}

}  // namespace

void note_gap(Loading& loading, std::span<const Token> tokens) {
  Actions& actions = loading.store().actions;
  for (const Token& token : tokens) {
    loading.budget.tick();
    const std::string text(loading.text(token.span));
    if (token.kind == "import") loading.gaps.hide_any_name = true;
    loading.gaps.words.insert(text);
    if (token.kind == "CAPITAL_NAME") loading.gaps.words.insert(plain_spelling(text));
    if (token.kind != "STRING" || text.size() <= 2 || text.front() != '"') continue;
    const Action& label = actions[actions.from_label(std::string_view(text).substr(1, text.size() - 2))];
    loading.gaps.words.insert(label.name);
    loading.gaps.words.insert(label.arguments.begin(), label.arguments.end());
  }
}

void suggest_quotes(Loading& loading) {
  const std::span errors = loading.result.diagnostics;
  const Actions& actions = loading.store().actions;
  for (Diagnostic& error : errors.first(std::min(errors.size(), kMaxErrors))) {
    if (!error.span.known() || error.span.file != FileId{0}) continue;
    const std::string& text = loading.result.sources.text(error.span.file);
    std::size_t longest = 0;
    for (std::size_t at = 0; at < actions.size(); ++at) {
      loading.budget.tick();
      const std::string& label = actions.label(id_at<ActionId>(at));
      if (label.size() <= longest || !is_pasted_around(label, text, error.span)) continue;
      const std::string printed = print_action(actions, id_at<ActionId>(at));
      if (printed == label) continue;
      longest = label.size();
      error.help = fmt::format("this label is written in quotes: `{}`", printed);
    }
  }
}

void diagnose_sound_claims(Loading& loading) {
  Specification& result = loading.result;
  if (loading.options.term || loading.program.term != nullptr || result.diagnostics.size() > kMaxErrors) return;
  std::vector<Span> faults = loading.gaps.doubts;
  for (const Diagnostic& error : result.diagnostics) faults.push_back(error.span);
  // A fault in a `--set` is in every claim.
  const auto is_in_option = [&](Span span) {
    return !span.known() || result.sources.path(span.file).starts_with("--set ");
  };
  if (std::ranges::any_of(faults, is_in_option)) return;
  std::ranges::sort(faults);
  const absl::flat_hash_set<const Declaration*> unsound = unsound_declarations(loading, faults);
  // The value that `--set` gives may use any constant.
  const auto is_constant = [](const Declaration* one) { return one->sort == Sort::constant; };
  if (!loading.program.overrides.empty() && std::ranges::any_of(unsound, is_constant)) return;
  Limits limits = loading.options.limits;
  limits.timeout = std::min(limits.timeout.value_or(kSecondsForSoundClaims), kSecondsForSoundClaims);
  loading.budget = Budget(limits);
  try {
    elaborate_for_diagnostics(loading, unsound);
  } catch (const LimitReached& limit) {
    if (limit.limit() == Limit::cancelled) throw;
  }
}

}  // namespace ssar
