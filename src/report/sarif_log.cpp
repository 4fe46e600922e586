#include "report/sarif_log.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <ostream>

#include "explain/move_places.h"
#include "report/run_rows.h"
#include "report/terminal.h"
#include "ssar/version.h"

namespace ssar {
namespace {

constexpr std::size_t kMovesInSarif = 200;
// GitHub refuses a log with more.
constexpr std::size_t kMostSarifResults = 25'000;

struct SarifRuleText {
  const char* id;
  const char* level;  // "none" for what is no problem
  const char* brief;
  const char* meaning;
  const char* help;
};

constexpr std::array<SarifRuleText, 17> kSarifRules = {{
    {"input-error", "error", "The specification or the command line has an error.",
     "No claim of a file with an error is decided.", "Correct the text as the message says, and run ssar again."},
    {"warning", "warning", "The specification, or a verdict, may not mean what it seems to.",
     "The text is legal, but it has a likely slip, such as an action that no process performs.",
     "Correct the text, or add what the message suggests. With --strict, a warning is an error."},
    {"claim-as-expected", "none", "The claim came out as expected.", "A `check` holds, or a `refute` fails.",
     "There is nothing to do. Only --list-passes writes this result."},
    {"claim-with-caveat", "warning", "The claim came out as expected, but the verdict is easily misread.",
     "It may cover only the runs in which no body is interrupted, or differ from that of the abstract system.",
     "Add the claim that the message suggests, which settles what the verdict leaves open."},
    {"claim-not-as-expected", "error", "A `check` fails, or a `refute` holds.",
     "The fully refined system does not behave as the claim expects.",
     "Follow the run, or replay it with `ssar simulate --replay`. Then change the design or the claim."},
    {"claim-unknown", "warning", "A limit was reached, or no proof was found.", "Nothing is shown about the claim.",
     "Raise the limit that the message names, try another --engine, or make the model smaller."},
    {"verdict-would-carry", "none", "The expected verdict would carry through every step. No claim was checked.",
     "If the abstract system has the expected verdict, so has the refined one.",
     "Run `ssar check` for the verdict. Only --list-passes writes this result."},
    {"verdict-would-not-carry", "warning", "Some step does not carry the expected verdict. No claim was checked.",
     "The verdict of the abstract system says nothing of the refined one, which must be checked itself.",
     "Apply a repair that the message offers, or run `ssar check`."},
    {"condition-stops-verdict", "warning", "A side condition is not met, so the verdict does not carry.",
     "The step may change the behaviour that the claim speaks of.",
     "The message names the action at fault. `ssar review` offers repairs."},
    {"hypothesis-not-met", "note", "A hypothesis of a theorem or rule is not met, which does not stop the verdict.",
     "Another rule, or another verdict, would need it.", "There is nothing to do for this claim."},
    {"claim-got-worse", "error", "Since the base revision, a claim does not come out as expected.",
     "The result stands on the changed line that most likely causes it.",
     "Follow the run, and correct the change or the claim."},
    {"claim-became-unknown", "warning", "Since the base revision, a claim is not decided within the limits.",
     "The change may or may not have broken it.", "Raise the limit that the message names."},
    {"action-newly-blocked", "error", "Since the base revision, an action can never happen.",
     "It has to synchronise with a partner that does not have it.", "`ssar review` offers repairs."},
    {"condition-broke", "warning", "Since the base revision, a side condition of a step is not met.",
     "A verdict that needs it no longer carries through the step, and costs a check of the refined system.",
     "The message names the action at fault. `ssar review` offers repairs."},
    {"new-trap", "warning", "Since the base revision, a step has a known kind of design fault.",
     "Such a step often makes partners wait for each other.", "`ssar review` offers repairs."},
    {"body-not-atomic", "warning", "Another thread can get in the way of a body: by a race, or in a circle of locks.",
     "The transaction rule cannot take the body as one move. That is often a bug.",
     "Take every lock before the first is given back, and in one order."},
    {"body-movers", "note", "The moves of a body as right movers, left movers or neither.",
     "A body is atomic if all before its commit point move right, and all after it move left.",
     "There is nothing to do if the body is two-phase."},
}};

// FNV-1a, as std::hash may differ from build to build.
std::uint64_t lasting_hash(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char letter : text) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001b3;
  return hash;
}

// GitHub follows neither `..` nor a link, and takes a relative path from the top of the repository.
std::string resolved_path(const std::string& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::path here = fs::current_path(error);
  fs::path whole = fs::weakly_canonical(here / path, error);
  if (error) whole = (here / path).lexically_normal();
  const fs::path relative = whole.lexically_relative(here);
  return relative.empty() || *relative.begin() == ".." ? whole : relative;
}

Sarif describe_tool() {
  Sarif tool;
  Sarif& driver = tool["driver"] = {{"name", "ssar"}, {"version", kVersion}, {"semanticVersion", kVersion}};
  for (const SarifRuleText& rule : kSarifRules) {
    Sarif& entry = driver["rules"].emplace_back();
    entry["id"] = rule.id;
    entry["shortDescription"] = sarif_message(rule.brief);
    entry["fullDescription"] = sarif_message(fmt::format("{} {}", rule.brief, rule.meaning));
    entry["help"] = sarif_message(rule.help);
    // GitHub has no rules of level `none`.
    entry["defaultConfiguration"]["level"] = std::string_view(rule.level) == "none" ? "note" : rule.level;
  }
  return tool;
}

}  // namespace

// In a message, braces mark an argument (3.11.5) and `[text](target)` a link (3.11.6).
Sarif sarif_message(std::string_view text) {
  return {{"text", absl::StrReplaceAll(std::string(text), {{"{", "{{"}, {"}", "}}"}, {"](", "] ("}})}};
}

const std::string& SarifLog::uri_of(const std::string& path) {
  std::string& uri = uris_[path];
  if (!uri.empty()) return uri;
  const std::string resolved = resolved_path(path);
  if (resolved.starts_with('/')) uri = "file://";
  for (const char letter : resolved) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool is_plain = absl::ascii_isalnum(byte) || std::string_view("/-._~").find(letter) != std::string_view::npos;
    uri += is_plain ? std::string(1, letter) : fmt::format("%{:02X}", byte);
  }
  return uri;
}

Sarif SarifLog::location(const Sources& sources, Span span) {
  // The text of an option such as --set is a source too, but no file.
  if (!span.known() || (span.file != FileId{0} && sources.path(span.file).starts_with("--"))) span = {FileId{0}, 0, 0};
  const Position start = sources.start(span);
  const Position end = sources.end(span);
  Sarif place = Sarif::object();
  place["physicalLocation"]["artifactLocation"]["uri"] = uri_of(sources.path(span.file));
  place["physicalLocation"]["region"] = {
      {"startLine", start.line}, {"startColumn", start.column}, {"endLine", end.line}, {"endColumn", end.column}};
  return place;
}

Sarif& SarifLog::add(SarifRule rule, const Sources& sources, Span span, std::string_view text,
                     std::string_view identity) {
  const auto position = static_cast<std::size_t>(rule);
  const SarifRuleText& about = kSarifRules.at(position);
  Sarif place = location(sources, span);
  const auto uri = place["physicalLocation"]["artifactLocation"]["uri"].get<std::string>();
  const std::uint64_t hash = lasting_hash(fmt::format("{}\n{}\n{}", about.id, uri, identity));
  Sarif& entry = results_.emplace_back();
  entry["ruleId"] = about.id;
  entry["ruleIndex"] = position;
  entry["kind"] = std::string_view(about.level) == "none" ? "pass" : "fail";
  entry["level"] = about.level;
  entry["message"] = sarif_message(text);
  entry["locations"].push_back(std::move(place));
  entry["partialFingerprints"]["primaryLocationLineHash"] = fmt::format("{:016x}:{}", hash, ++namesakes_[hash]);
  return entry;
}

void SarifLog::add_diagnostics(const Sources& sources, const Diagnostics& diagnostics) {
  constexpr std::size_t kIdentifyingBytes = 200;
  for (const Diagnostic& one : diagnostics) {
    const bool is_error = one.severity == Severity::error;
    read_all_ = read_all_ && !is_error;
    const std::string text = one.help.empty() ? one.message : one.message + "\nhelp: " + one.help;
    // A result needs a place, and without a file there is none.
    if (sources.size() == 0) {
      notifications_.push_back({{"level", is_error ? "error" : "warning"}, {"message", sarif_message(text)}});
      continue;
    }
    add(is_error ? SarifRule::bad_input : SarifRule::doubtful_input, sources, one.span, text,
        one.span.known() ? sources.text(one.span).substr(0, kIdentifyingBytes) : one.message);
  }
}

void SarifLog::add_run(Sarif& entry, Specification& specification, const ClaimResult& result) {
  if (!result.trace) return;
  const ShownRun run = show_run(specification.store.actions, result, kMovesInSarif);
  if (run.rows.empty()) return;
  MovePlaces places(specification, result);
  Sarif steps = Sarif::array();
  for (const RunRow& row : run.rows) {
    std::string text = row.left_out > 0 ? counted(row.left_out, "move") + " left out" : row.action;
    if (!row.origin.empty() && row.origin != row.action) text += ", part of " + row.origin;
    if (!row.components.empty()) text += ", by " + run.performers(row);
    Sarif place = location(specification.sources, places.of(row.number - 1));
    place["message"] = sarif_message(row.in_loop ? "in the loop: " + text : text);
    Sarif& step = steps.emplace_back();
    step["location"] = std::move(place);
    step["executionOrder"] = row.number;
  }
  Sarif& flow = entry["codeFlows"].emplace_back();
  flow["message"] = sarif_message(run.title);
  flow["threadFlows"].emplace_back()["locations"] = std::move(steps);
}

void SarifLog::add_related(Sarif& entry, const Sources& sources, Span span, std::string_view text) {
  if (!span.known()) return;
  Sarif other = location(sources, span);
  other["message"] = sarif_message(text);
  // The schema allows no two that are equal.
  Sarif& related = entry["relatedLocations"];
  if (std::find(related.begin(), related.end(), other) == related.end()) related.push_back(std::move(other));
}

void SarifLog::write(std::ostream& out) {
  auto& results = results_.get_ref<Sarif::array_t&>();
  if (results.size() > kMostSarifResults) {
    std::stable_partition(results.begin(), results.end(), [](const Sarif& one) { return one.at("level") == "error"; });
    const std::string text = counted(results.size() - kMostSarifResults, "result") + " left out; JSON has them all";
    notifications_.push_back({{"level", "warning"}, {"message", sarif_message(text)}});
    results.resize(kMostSarifResults);
  }
  Sarif document;
  document["$schema"] = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
  document["version"] = "2.1.0";
  Sarif& run = document["runs"].emplace_back();
  run["tool"] = describe_tool();
  Sarif& invocation = run["invocations"].emplace_back();
  invocation["executionSuccessful"] = read_all_;
  if (!notifications_.empty()) invocation["toolExecutionNotifications"] = std::move(notifications_);
  run["columnKind"] = "unicodeCodePoints";
  run["results"] = std::move(results_);
  out << document.dump(2, ' ', false, Sarif::error_handler_t::replace) << '\n';
}

}  // namespace ssar
