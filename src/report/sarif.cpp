#include <fmt/core.h>

#include "report/account.h"
#include "report/hypotheses.h"
#include "report/report.h"
#include "report/sarif_log.h"

namespace ssar {
namespace {

constexpr std::size_t kStepsInSarif = 200;
constexpr std::size_t kNoteLinesInSarif = 100;

SarifRule rule_of(const ClaimResult& result, bool is_review) {
  if (is_review && result.reason.empty()) return result.would_carry() ? SarifRule::would_carry : SarifRule::needs_check;
  if (result.verdict == Verdict::unknown) return SarifRule::unknown;
  if (!result.as_expected()) return SarifRule::unexpected;
  return caveats_of(result).empty() ? SarifRule::as_expected : SarifRule::with_caveat;
}

class SarifWriter {
 public:
  SarifWriter(Specification& specification, const Report& report, SarifLog& log)
      : specification_(specification), is_review_(report.is_review), list_passes_(report.list_passes), log_(log) {}

  // GitHub makes an alert of each result, whatever its `kind`.
  void add_claim(const ClaimResult& result) {
    const SarifRule rule = rule_of(result, is_review_);
    if (list_passes_ || (rule != SarifRule::as_expected && rule != SarifRule::would_carry)) add_verdict(rule, result);
    log_.add_diagnostics(specification_.sources, result.warnings);
  }

 private:
  void add_verdict(SarifRule rule, const ClaimResult& result) {
    const Claim& claim = *result.claim;
    Sarif& entry = log_.add(rule, specification_.sources, claim.name_span, claim_text(result), claim.name);
    Sarif& properties = entry["properties"] = {{"claim", claim.name}, {"expected", name_of(claim.expected)}};
    if (!is_review_) properties["verdict"] = name_of(result.verdict);
    properties["scope"] = result.analysis.uninterrupted ? "uninterrupted" : "all";
    log_.add_run(entry, specification_, result);
    is_review_ ? add_hypotheses(result) : add_obstacles(result);
    add_transactions(result);
  }

  void add_transactions(const ClaimResult& result) {
    const std::string& claim = result.claim->name;
    for (const Finding& finding : result.findings) {
      const std::string_view kind = finding.kind;
      if (kind != "movers" && kind != "race" && kind != "lock_cycle" && kind != "waiting_body") continue;
      const bool is_fault = kind != "movers";
      Sarif& entry = log_.add(is_fault ? SarifRule::not_atomic : SarifRule::movers, specification_.sources,
                              finding.place.known() ? finding.place : result.claim->name_span,
                              fmt::format("{} ({})", finding.message, claim),
                              fmt::format("{} {} {}", claim, kind, finding.action));
      entry["properties"] = {{"claim", claim}, {"finding", kind}};
      if (result.verdict == Verdict::holds) entry["level"] = "note";
      for (const Span place : finding.related) {
        log_.add_related(entry, specification_.sources, place, is_fault ? "another move involved" : "the commit point");
      }
    }
  }

  std::string claim_text(const ClaimResult& result) const {
    std::string text = result.claim->name + ": " + headline_of(result, is_review_);
    if (is_review_) {
      for (const StepReview& step : review_named_steps(result, kStepsInSarif).shown) {
        text += fmt::format("\n{} {}", step.title(), step.outcome());
      }
    } else {
      for (const Rung& rung : ladder_of(result)) text += fmt::format("\n{}: {}", rung.label, rung.text);
    }
    for (const VerdictChange& change : result.changes)
      text += "\nit " + describe_change(specification_.store.actions, *result.claim, change);
    for (const Note& note : notes_of(result)) {
      if (note.lines.empty()) continue;
      text += fmt::format("\n{}:", note.title);
      for (std::size_t at = 0; at < note.lines.size() && at < kNoteLinesInSarif; ++at) text += "\n  " + note.lines[at];
      if (note.lines.size() > kNoteLinesInSarif) text += "\n  …";
    }
    return text;
  }

  Sarif& add_condition(SarifRule rule, const Claim& claim, const Condition& condition, Span step,
                       std::string_view context) {
    const Witness& witness = condition.witness.value();
    Sarif& entry = log_.add(
        rule, specification_.sources, witness.place.known() ? witness.place : step,
        fmt::format("`{}` is not met: {} ({}, {})", spoken_name(condition), witness.message, claim.name, context),
        fmt::format("{} {}", claim.name, condition.name));
    entry["properties"] = {{"claim", claim.name}, {"condition", condition.name}};
    log_.add_related(entry, specification_.sources, witness.other_place, "the other side of the clash");
    return entry;
  }

  // After a check, a step that stops a verdict has only cost a recheck.
  void add_obstacles(const ClaimResult& result) {
    for (const Rung& rung : ladder_of(result)) {
      if (rung.obstacle == nullptr) continue;
      Sarif& entry = add_condition(SarifRule::blocking_condition, *result.claim, *rung.obstacle, rung.step, rung.label);
      if (result.verdict != Verdict::unknown) entry["level"] = "note";
    }
  }

  void add_hypotheses(const ClaimResult& result) {
    const Claim& claim = *result.claim;
    for (const StepReview& step : review_named_steps(result, kStepsInSarif).shown) {
      for (const Hypothesis& hypothesis : step.hypotheses) {
        if (hypothesis.unmet == 0) continue;
        const bool stops = claim.expected == Verdict::holds ? hypothesis.blocks_holds : hypothesis.blocks_fails;
        const std::string remark = step.remark(hypothesis);
        add_condition(stops ? SarifRule::blocking_condition : SarifRule::unmet_hypothesis, claim, *hypothesis.example,
                      step.first->span, "step " + step.first->name + (remark.empty() ? "" : "; " + remark));
      }
    }
  }

  Specification& specification_;
  bool is_review_;
  bool list_passes_;
  SarifLog& log_;
};

}  // namespace

void write_sarif(std::ostream& out, const Report& report) {
  SarifLog log;
  for (const FileReport& file : report.files) {
    log.add_diagnostics(file.specification->sources, file.specification->diagnostics);
    SarifWriter writer(*file.specification, report, log);
    for (const ClaimResult& result : file.results) writer.add_claim(result);
  }
  log.write(out);
}

}  // namespace ssar
