#include "report/changes.h"

#include <fmt/core.h>

#include <map>
#include <ostream>

#include "base/phrases.h"
#include "report/sarif_log.h"
#include "report/text.h"

namespace ssar {
namespace {

constexpr std::size_t kChangesInText = 60;
constexpr std::size_t kLongestStepInText = 400;

std::string trend_mark(Trend trend, Style style) {
  switch (trend) {
    case Trend::worse: return style.paint(Tone::bad, "worse  ");
    case Trend::unknown: return style.paint(Tone::doubtful, "unknown");
    case Trend::better: return style.paint(Tone::good, "better ");
    case Trend::neutral: break;
  }
  return "       ";
}

void write_change(std::ostream& out, const Sources& sources, const Change& change, Style style) {
  const std::size_t most = style.verbose ? SIZE_MAX : kLongestStepInText;
  out << trend_mark(change.trend, style) << "  " << printable(change.line()) << '\n';
  if (!change.before.empty()) out << "           - " << printable(clipped(change.before, most)) << '\n';
  if (!change.after.empty()) out << "           + " << printable(clipped(change.after, most)) << '\n';
  const bool is_of_claim = change.claims.size() == 1 && change.claims.front() == change.subject;
  if (!change.place.known() || (is_of_claim && change.trend <= Trend::neutral)) return;
  out << "           at " << printable(sources.describe(change.place))
      << (is_of_claim ? "" : "; in " + printable(listed(change.claims))) << '\n';
}

std::optional<SarifRule> sarif_rule_of(const Change& change) {
  if (change.kind == ChangeKind::claim_broke) return SarifRule::got_worse;
  if (change.kind == ChangeKind::claim_unknown) return SarifRule::became_unknown;
  if (change.kind == ChangeKind::action_blocked) return SarifRule::newly_blocked;
  if (change.kind == ChangeKind::condition_broke) return SarifRule::condition_broke;
  if (change.kind == ChangeKind::trap_added) return SarifRule::new_trap;
  return std::nullopt;
}

}  // namespace

std::string base_of(const Report& report) {
  for (const FileReport& file : report.files) {
    if (file.changes) return file.changes->base;
  }
  return {};
}

std::string summary_of_changes(const Report& report) {
  std::map<ChangeKind, std::size_t> counts;
  std::size_t claims = 0;
  std::size_t reached = 0;
  bool is_whole = true;
  for (const FileReport& file : report.files) {
    is_whole = is_whole && file.changes;
    if (!file.changes) continue;
    claims += file.changes->claims;
    reached += file.changes->results.size();
    for (const Change& change : file.changes->changes) ++counts[change.kind];
  }
  std::vector<std::string> parts;
  const auto tell = [&](ChangeKind kind, const char* noun, const char* event) {
    if (counts.contains(kind)) parts.push_back(counted(counts.at(kind), noun) + event);
  };
  if (!is_whole) parts.emplace_back("the input has an error");
  tell(ChangeKind::claim_broke, "claim", " broke");
  tell(ChangeKind::action_blocked, "action", " became blocked");
  tell(ChangeKind::claim_unknown, "claim", " became unknown");
  return fmt::format("{}; the change reaches {} of {}", parts.empty() ? "nothing got worse" : listed(parts), reached,
                     counted(claims, "claim"));
}

void write_changes_text(std::ostream& out, const Report& report, Style style) {
  const std::string since = base_of(report).empty() ? "" : fmt::format("since {}: ", printable(base_of(report)));
  out << style.paint(Tone::strong, since + summary_of_changes(report)) << '\n';
  for (const FileReport& file : report.files) {
    if (!file.changes || file.changes->changes.empty()) continue;
    const Specification& specification = *file.specification;
    const std::vector<Change>& changes = file.changes->changes;
    out << '\n';
    if (report.files.size() > 1) {
      out << style.paint(Tone::strong, "== " + printable(specification.sources.path(FileId{0}))) << "\n\n";
    }
    const std::size_t shown = style.verbose ? changes.size() : std::min(changes.size(), kChangesInText);
    for (std::size_t at = 0; at < shown; ++at) write_change(out, specification.sources, changes[at], style);
    if (shown < changes.size())
      out << "… " << counted(changes.size() - shown, "more change") << "; --verbose has them all\n";
    const char* gap = "\n";
    for (const Change& change : changes) {
      if (change.kind != ChangeKind::claim_broke) continue;
      out << std::exchange(gap, "");
      write_verdict(out, specification, file.changes->results[change.result.value()], style);
    }
  }
}

void write_changes_sarif(std::ostream& out, const Report& report) {
  SarifLog log;
  for (const FileReport& file : report.files) {
    Specification& specification = *file.specification;
    log.add_diagnostics(specification.sources, specification.diagnostics);
    if (!file.changes) continue;
    for (const Change& change : file.changes->changes) {
      const std::optional<SarifRule> rule = sarif_rule_of(change);
      if (!rule) continue;
      Sarif& entry = log.add(*rule, specification.sources, change.place, change.line(), change.subject + change.event);
      entry["properties"] = {{"claims", change.claims}};
      log.add_related(entry, specification.sources, change.related, change.result ? "the claim" : "the other side");
      if (change.result) log.add_run(entry, specification, file.changes->results[*change.result]);
    }
  }
  log.write(out);
}

}  // namespace ssar
