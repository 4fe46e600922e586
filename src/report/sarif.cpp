#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include <array>
#include <nlohmann/json.hpp>
#include <ostream>

#include "report/account.h"
#include "report/hypotheses.h"
#include "report/report.h"
#include "report/run_rows.h"
#include "ssar/version.h"

// OASIS, "Static Analysis Results Interchange Format (SARIF) Version 2.1.0".

namespace ssar {
namespace {

using Sarif = nlohmann::ordered_json;

constexpr std::size_t kStepsInSarif = 200;
constexpr std::size_t kMovesInSarif = 200;
constexpr std::size_t kNoteLinesInSarif = 100;

// Positions in kSarifRules.
enum class Finding {
  bad_input,
  doubtful_input,
  as_expected,
  with_caveat,
  unexpected,
  unknown,
  would_carry,
  needs_check,
  blocking_condition,
  unmet_hypothesis,
};

struct SarifRule {
  const char* id;
  const char* level;  // "none" for what is no problem
  const char* description;
};

constexpr std::array<SarifRule, 10> kSarifRules = {{
    {"input-error", "error", "The specification or the command line has an error."},
    {"warning", "warning", "The specification, or a verdict, may not mean what it seems to."},
    {"claim-as-expected", "none", "The claim came out as expected."},
    {"claim-with-caveat", "warning", "The claim came out as expected, but the verdict is easily misread."},
    {"claim-not-as-expected", "error", "A `check` fails, or a `refute` holds."},
    {"claim-unknown", "warning", "A limit was reached, or no proof was found."},
    {"verdict-would-carry", "none", "The expected verdict would carry through every step. No claim was checked."},
    {"verdict-would-not-carry", "warning", "Some step does not carry the expected verdict. No claim was checked."},
    {"condition-stops-verdict", "warning", "A side condition is not met, so the verdict does not carry."},
    {"hypothesis-not-met", "note", "A hypothesis of a theorem or rule is not met, which does not stop the verdict."},
}};

// In a message, braces mark an argument (3.11.5) and `[text](target)` a link (3.11.6).
Sarif sarif_message(std::string_view text) {
  return {{"text", absl::StrReplaceAll(std::string(text), {{"{", "{{"}, {"}", "}}"}, {"](", "] ("}})}};
}

std::string uri_of(std::string_view path) {
  std::string uri = path.starts_with('/') ? "file://" : "";
  for (const char letter : path) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool is_plain = absl::ascii_isalnum(byte) || std::string_view("/-._~").find(letter) != std::string_view::npos;
    uri += is_plain ? std::string(1, letter) : fmt::format("%{:02X}", byte);
  }
  return uri;
}

Finding finding_of(const ClaimResult& result, bool is_review) {
  if (is_review && result.reason.empty()) return result.would_carry() ? Finding::would_carry : Finding::needs_check;
  if (result.verdict == Verdict::unknown) return Finding::unknown;
  if (!result.as_expected()) return Finding::unexpected;
  return caveats_of(result).empty() ? Finding::as_expected : Finding::with_caveat;
}

class SarifWriter {
 public:
  SarifWriter(const Specification& specification, bool is_review, Sarif& results)
      : specification_(specification), is_review_(is_review), results_(results) {}

  void add_diagnostics(const Diagnostics& diagnostics) {
    for (const Diagnostic& one : diagnostics) {
      add(one.severity == Severity::error ? Finding::bad_input : Finding::doubtful_input, one.span,
          one.help.empty() ? one.message : one.message + "\nhelp: " + one.help);
    }
  }

  void add_claim(const ClaimResult& result) {
    const Claim& claim = *result.claim;
    Sarif& entry = add(finding_of(result, is_review_), claim.name_span, claim_text(result));
    Sarif& properties = entry["properties"] = {{"claim", claim.name}, {"expected", name_of(claim.expected)}};
    if (!is_review_) properties["verdict"] = name_of(result.verdict);
    properties["scope"] = result.analysis.uninterrupted ? "uninterrupted" : "all";
    if (result.trace) add_run(entry, result);
    is_review_ ? add_hypotheses(result) : add_obstacles(result);
    add_diagnostics(result.warnings);
  }

 private:
  Sarif location(Span span) const {
    const Sources& sources = specification_.sources;
    const Position start = sources.start(span);
    const Position end = sources.end(span);
    Sarif place = Sarif::object();
    place["physicalLocation"]["artifactLocation"]["uri"] = uri_of(sources.path(span.file));
    place["physicalLocation"]["region"] = {
        {"startLine", start.line}, {"startColumn", start.column}, {"endLine", end.line}, {"endColumn", end.column}};
    return place;
  }

  Sarif& add(Finding finding, Span span, std::string_view text) {
    const auto position = static_cast<std::size_t>(finding);
    const SarifRule& rule = kSarifRules.at(position);
    Sarif& entry = results_.emplace_back();
    entry["ruleId"] = rule.id;
    entry["ruleIndex"] = position;
    entry["kind"] = std::string_view(rule.level) == "none" ? "pass" : "fail";
    entry["level"] = rule.level;
    entry["message"] = sarif_message(text);
    if (span.known()) entry["locations"].push_back(location(span));
    return entry;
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

  void add_run(Sarif& entry, const ClaimResult& result) const {
    const ShownRun run = show_run(specification_.store.actions, result, kMovesInSarif);
    if (run.rows.empty()) return;
    Sarif steps = Sarif::array();
    for (const RunRow& row : run.rows) {
      std::string text = row.left_out > 0 ? counted(row.left_out, "move") + " left out" : row.action;
      if (!row.origin.empty() && row.origin != row.action) text += ", part of " + row.origin;
      if (!row.components.empty()) text += ", by " + run.performers(row);
      Sarif place = location(result.claim->name_span);
      place["message"] = sarif_message(row.in_loop ? "in the loop: " + text : text);
      Sarif& step = steps.emplace_back();
      step["location"] = std::move(place);
      step["executionOrder"] = row.number;
    }
    Sarif& flow = entry["codeFlows"].emplace_back();
    flow["message"] = sarif_message(run.title);
    flow["threadFlows"].emplace_back()["locations"] = std::move(steps);
  }

  Sarif& add_condition(Finding finding, const Claim& claim, const Condition& condition, Span step,
                       std::string_view context) {
    const Witness& witness = condition.witness.value();
    Sarif& entry =
        add(finding, witness.place.known() ? witness.place : step,
            fmt::format("`{}` is not met: {} ({}, {})", spoken_name(condition), witness.message, claim.name, context));
    entry["properties"] = {{"claim", claim.name}, {"condition", condition.name}};
    if (!witness.other_place.known()) return entry;
    Sarif other = location(witness.other_place);
    other["message"] = sarif_message("the other side of the clash");
    entry["relatedLocations"].push_back(std::move(other));
    return entry;
  }

  // After a check, a step that stops a verdict has only cost a recheck.
  void add_obstacles(const ClaimResult& result) {
    for (const Rung& rung : ladder_of(result)) {
      if (rung.obstacle == nullptr) continue;
      Sarif& entry = add_condition(Finding::blocking_condition, *result.claim, *rung.obstacle, rung.step, rung.label);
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
        add_condition(stops ? Finding::blocking_condition : Finding::unmet_hypothesis, claim, *hypothesis.example,
                      step.first->span, "step " + step.first->name + (remark.empty() ? "" : "; " + remark));
      }
    }
  }

  const Specification& specification_;
  bool is_review_;
  Sarif& results_;
};

Sarif describe_tool() {
  Sarif tool;
  Sarif& driver = tool["driver"] = {{"name", "ssar"}, {"version", kVersion}};
  for (const SarifRule& rule : kSarifRules) {
    Sarif& entry = driver["rules"].emplace_back();
    entry["id"] = rule.id;
    entry["shortDescription"] = sarif_message(rule.description);
    entry["defaultConfiguration"]["level"] = rule.level;
  }
  return tool;
}

}  // namespace

void write_sarif(std::ostream& out, const Report& report) {
  Sarif results = Sarif::array();
  bool read_all = true;
  for (const FileReport& file : report.files) {
    read_all = read_all && !has_error(file.specification->diagnostics);
    SarifWriter writer(*file.specification, report.is_review, results);
    writer.add_diagnostics(file.specification->diagnostics);
    for (const ClaimResult& result : file.results) writer.add_claim(result);
  }
  Sarif document;
  document["$schema"] = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
  document["version"] = "2.1.0";
  Sarif& run = document["runs"].emplace_back();
  run["tool"] = describe_tool();
  run["invocations"].emplace_back()["executionSuccessful"] = read_all;
  run["columnKind"] = "unicodeCodePoints";
  run["results"] = std::move(results);
  out << document.dump(2, ' ', false, Sarif::error_handler_t::replace) << '\n';
}

}  // namespace ssar
