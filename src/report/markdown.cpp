#include <fmt/core.h>

#include <algorithm>
#include <ostream>

#include "base/phrases.h"
#include "report/account.h"
#include "report/changes.h"
#include "report/run_rows.h"

// A comment for a pull request, in GitHub Flavored Markdown. Whatever a user wrote stands in a code span or a fence. A
// backslash would stop markup too, but not the links that GitHub makes of @names, #numbers and addresses.

namespace ssar {
namespace {

// With these, a comment stays under GitHub's 65,536 characters.
constexpr std::size_t kItemsInComment = 25;
constexpr std::size_t kLongestInComment = 200;
constexpr std::size_t kMovesInComment = 12;

// Longer than any run of backquotes in the text.
std::string fence_for(std::string_view text, std::size_t least) {
  std::size_t run = 0;
  for (const char letter : text) {
    run = letter == '`' ? run + 1 : 0;
    least = std::max(least, run + 1);
  }
  std::string fence(least, '`');
  return fence;
}

std::string code_span(std::string_view text) {
  const std::string line = clipped(printable(text), kLongestInComment);
  const std::string fence = fence_for(line, 1);
  const char* gap = fence.size() > 1 || line.empty() ? " " : "";
  return fence + gap + line + gap + fence;
}

std::string place_in_comment(const Sources& sources, Span span) {
  if (!span.known()) return {};
  return fmt::format(" ({})", code_span(fmt::format("{}:{}", sources.path(span.file), sources.start(span).line)));
}

std::string run_in_comment(const Specification& specification, const ClaimResult& result) {
  if (!result.trace) return {};
  const ShownRun run = show_run(specification.store.actions, result, kMovesInComment);
  std::string moves;
  bool in_loop = false;
  for (const RunRow& row : run.rows) {
    moves += moves.empty() ? "" : ", ";
    if (row.in_loop && !std::exchange(in_loop, true)) moves += "then for ever ";
    moves += row.left_out > 0 ? "…" : row.action;
  }
  return moves.empty() ? "" : fmt::format("  - {}: {}\n", run.title, code_span(moves));
}

std::string change_in_comment(const FileReport& file, const Change& change) {
  const Specification& specification = *file.specification;
  const char* mark = change.trend == Trend::worse     ? "**worse:** "
                     : change.trend == Trend::unknown ? "**unknown:** "
                     : change.trend == Trend::better  ? "better: "
                                                      : "";
  std::string item = fmt::format("- {}{}: {}", mark, code_span(change.subject), change.event);
  if (!change.detail.empty()) item += change.lead_in() + code_span(change.detail);
  item += place_in_comment(specification.sources, change.place) + "\n";
  if (change.kind == ChangeKind::claim_broke) {
    item += run_in_comment(specification, file.changes->results[change.result.value()]);
  }
  std::string lines;
  if (!change.before.empty()) lines += "  - " + clipped(printable(change.before), kLongestInComment) + "\n";
  if (!change.after.empty()) lines += "  + " + clipped(printable(change.after), kLongestInComment) + "\n";
  return lines.empty() ? item : fmt::format("{0}  {1}diff\n{2}  {1}\n", item, fence_for(lines, 3), lines);
}

// Each with how much it matters. Those that came out as expected are counted in the heading only.
using CommentItems = std::vector<std::pair<Trend, std::string>>;

void add_items(CommentItems& items, const FileReport& file, bool is_review) {
  const Specification& specification = *file.specification;
  for (const Diagnostic& one : specification.diagnostics) {
    if (one.severity != Severity::error) continue;
    items.emplace_back(Trend::worse, fmt::format("- **error:** {}{}\n", code_span(one.message),
                                                 place_in_comment(specification.sources, one.span)));
  }
  if (file.changes) {
    for (const Change& change : file.changes->changes) {
      items.emplace_back(std::max(change.trend, Trend::neutral), change_in_comment(file, change));
    }
    return;
  }
  for (const ClaimResult& result : file.results) {
    const Tone tone = tone_of(result, is_review);
    if (tone == Tone::good) continue;
    items.emplace_back(
        tone == Tone::bad ? Trend::worse : Trend::unknown,
        fmt::format("- {}: {}{}\n{}", code_span(result.claim->name), code_span(headline_of(result, is_review)),
                    place_in_comment(specification.sources, result.claim->name_span),
                    run_in_comment(specification, result)));
  }
}

std::string comment_heading(const Report& report) {
  if (!report.is_comparison) return "ssar: " + code_span(summary_of(report));
  const std::string base = base_of(report);
  return fmt::format("ssar{}: {}", base.empty() ? "" : ", since " + code_span(base), summary_of_changes(report));
}

}  // namespace

void write_markdown(std::ostream& out, const Report& report) {
  CommentItems items;
  for (const FileReport& file : report.files) add_items(items, file, report.is_review);
  std::ranges::stable_sort(items, std::greater(), &CommentItems::value_type::first);
  out << "### " << comment_heading(report) << '\n' << (items.empty() ? "" : "\n");
  for (std::size_t at = 0; at < std::min(items.size(), kItemsInComment); ++at) out << items[at].second;
  if (items.size() > kItemsInComment)
    out << "- and " << counted(items.size() - kItemsInComment, "more finding") << '\n';
}

}  // namespace ssar
