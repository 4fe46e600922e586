#include <algorithm>
#include <nlohmann/json.hpp>
#include <ostream>

#include "kernel/print.h"
#include "report/account.h"
#include "report/changes.h"
#include "report/report.h"

namespace ssar {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kJsonFormat = 1;
constexpr std::size_t kLongestJsonBody = 2000;

void add_place(Json& object, const Sources& sources, Span span) {
  const Position start = sources.start(span);
  object["file"] = span.known() ? Json(sources.path(span.file)) : Json();
  object["line"] = span.known() ? Json(start.line) : Json();
  object["column"] = span.known() ? Json(start.column) : Json();
}

Json edits_json(const Sources& sources, const std::vector<TextEdit>& edits) {
  Json list = Json::array();
  for (const TextEdit& edit : edits) {
    Json& object = list.emplace_back();
    add_place(object, sources, edit.span);
    object["end_line"] = sources.end(edit.span).line;
    object["end_column"] = sources.end(edit.span).column;
    object["text"] = edit.text;
  }
  return list;
}

Json finding_json(const Sources& sources, const Finding& finding) {
  Json object{{"kind", finding.kind}, {"message", finding.message}};
  object["action"] = finding.action.empty() ? Json() : Json(finding.action);
  add_place(object, sources, finding.place);
  Json related = Json::array();
  for (const Span place : finding.related) add_place(related.emplace_back(), sources, place);
  object["related"] = std::move(related);
  object["repair"] = finding.repair.empty() ? Json() : Json(finding.repair);
  object["edits"] = edits_json(sources, finding.edits);
  return object;
}

const char* key_of(Limit limit) {
  switch (limit) {
    case Limit::states: return "states";
    case Limit::memory: return "memory";
    case Limit::time: return "time";
    case Limit::depth: return "depth";
    case Limit::size: return "size";
    case Limit::cancelled: break;
  }
  return "cancelled";
}

Json diagnostic_json(const Sources& sources, const Diagnostic& diagnostic) {
  Json object{{"severity", diagnostic.severity == Severity::error ? "error" : "warning"}};
  add_place(object, sources, diagnostic.span);
  object["message"] = diagnostic.message;
  object["help"] = diagnostic.help;
  if (!diagnostic.edits.empty()) object["edits"] = edits_json(sources, diagnostic.edits);
  return object;
}

Json witness_json(const Specification& specification, const Witness& witness) {
  Json object{{"action", witness.action ? Json(specification.store.actions.label(*witness.action)) : Json()},
              {"message", witness.message}};
  add_place(object, specification.sources, witness.place);
  if (witness.other_place.known()) add_place(object["other"], specification.sources, witness.other_place);
  return object;
}

Json steps_json(const Specification& specification, const std::vector<Step>& steps,
                const std::vector<StepAnalysis>& analyses) {
  Json list = Json::array();
  for (std::size_t at = 0; at < analyses.size(); ++at) {
    const StepAnalysis& analysis = analyses[at];
    Json& object = list.emplace_back();
    object["action"] = specification.store.actions.label(steps[at].action);
    object["body"] = show_process(specification.store, steps[at].body, kLongestJsonBody);
    object["step"] = steps[at].name;
    object["rule"] = analysis.rule.empty() ? Json() : Json(analysis.rule);
    object["theorems"] = analysis.theorems;
    Json& carries = object["carries"] = Json::array();
    for (const Verdict verdict : {Verdict::holds, Verdict::fails}) {
      if (analysis.carries(verdict)) carries.push_back(name_of(verdict));
    }
    Json& conditions = object["conditions"] = Json::array();
    for (const Condition& condition : analysis.conditions) {
      Json& entry = conditions.emplace_back();
      entry["name"] = condition.name;
      entry["met"] = condition.met();
      entry["witness"] = condition.witness ? witness_json(specification, *condition.witness) : Json();
    }
  }
  return list;
}

Json trace_json(const Actions& actions, const Trace& trace) {
  Json object{{"prefix", Json::array()}, {"loop", Json::array()}};
  for (const Move& move : trace.prefix) object["prefix"].push_back(actions.label(move.action));
  for (const Move& move : trace.loop) object["loop"].push_back(actions.label(move.action));
  if (trace.truncated) object["truncated"] = true;
  return object;
}

Json story_json(const RunStory& story) {
  Json moves = Json::array();
  for (const MoveStory& move : story.moves) {
    Json& entry = moves.emplace_back();
    entry["abstract_action"] = move.origin.empty() ? Json() : Json(move.origin);
    Json& components = entry["components"] = Json::array();
    for (const std::uint32_t component : move.components) components.push_back(story.components[component]);
  }
  return moves;
}

void add_verdict(Json& object, const ClaimResult& result) {
  object["verdict"] = name_of(result.verdict);
  object["abstract_verdict"] = result.abstract_verdict ? Json(name_of(*result.abstract_verdict)) : Json();
  object["decided_at"] = result.decided_at ? Json(*result.decided_at) : Json();
  const auto deciding = std::ranges::find(result.levels, result.decided_at.value_or(SIZE_MAX), &CheckedLevel::level);
  object["engine"] = deciding == result.levels.end() || deciding->engine.empty() ? Json() : Json(deciding->engine);
  object["states_explored"] = result.states_explored;
  object["seconds"] = result.seconds;
  for (const VerdictChange& change : result.changes) {
    object["changes"].push_back({{"from", change.from}, {"to", change.to}, {"before", name_of(change.before)}});
  }
  Json& levels = object["levels"] = Json::array();
  for (const CheckedLevel& level : result.levels) {
    levels.push_back({{"level", level.level}, {"verdict", name_of(level.verdict)}, {"states", level.states}});
    levels.back()["engine"] = level.engine.empty() ? Json() : Json(level.engine);
    for (const AppliedRule& rule : level.rules) levels.back()["rules"].push_back(rule.name);
  }
}

Json result_json(const Specification& specification, const ClaimResult& result, bool is_review) {
  const Claim& claim = *result.claim;
  Json object{{"name", claim.name}};
  add_place(object, specification.sources, claim.name_span);
  object["expected"] = name_of(claim.expected);
  if (!is_review) add_verdict(object, result);
  if (!result.reason.empty()) object["reason"] = result.reason;
  if (result.limit) object["limit"] = key_of(*result.limit);
  object["scope"] = result.analysis.uninterrupted ? "uninterrupted" : "all";
  object["steps"] = steps_json(specification, claim.steps, result.analysis.steps);
  if (!claim.own_steps.empty()) {
    object["unshared_steps"] = steps_json(specification, claim.own_steps, result.analysis.own_steps);
  }
  if (result.trace) object["trace"] = trace_json(specification.store.actions, *result.trace);
  if (!result.story.moves.empty()) object["trace_moves"] = story_json(result.story);
  if (result.abstract_trace) object["abstract_trace"] = trace_json(specification.store.actions, *result.abstract_trace);
  const Sources& sources = specification.sources;
  for (const Finding& finding : result.findings) object["findings"].push_back(finding_json(sources, finding));
  for (const Caveat caveat : result.caveats) {
    object["caveats"].push_back(caveat == Caveat::uninterrupted_runs ? "uninterrupted_runs"
                                                                     : "not_on_the_abstract_system");
  }
  for (const SuggestedClaim& one : result.suggested_claims) {
    object["suggested_claims"].push_back(
        {{"name", one.name}, {"text", one.text}, {"edits", edits_json(sources, {one.edit})}});
  }
  for (const std::string& caveat : caveats_of(result)) object["notes"]["caveats"].push_back(caveat);
  for (const Note& note : notes_of(result)) {
    for (const std::string& line : note.lines) object["notes"][note.key].push_back(line);
  }
  return object;
}

Json change_json(const Sources& sources, const Change& change) {
  constexpr std::array kTrends{"better", "neutral", "unknown", "worse"};
  Json object{{"kind", key_of(change.kind)},
              {"trend", kTrends.at(static_cast<std::size_t>(change.trend))},
              {"subject", change.subject},
              {"message", change.line()}};
  add_place(object, sources, change.place);
  object["claims"] = change.claims;
  if (!change.before.empty()) object["before"] = change.before;
  if (!change.after.empty()) object["after"] = change.after;
  return object;
}

}  // namespace

void write_json(std::ostream& out, const Report& report) {
  Json checks = Json::array();
  Json diagnostics = Json::array();
  Json changes = Json::array();
  for (const FileReport& file : report.files) {
    const Specification& specification = *file.specification;
    const auto add = [&](const Diagnostics& list) {
      for (const Diagnostic& diagnostic : list)
        diagnostics.push_back(diagnostic_json(specification.sources, diagnostic));
    };
    add(specification.diagnostics);
    for (const ClaimResult& result : file.results) {
      checks.push_back(result_json(specification, result, report.is_review));
      add(result.warnings);
    }
    if (!file.changes) continue;
    for (const Change& change : file.changes->changes) changes.push_back(change_json(specification.sources, change));
    for (const ClaimResult& result : file.changes->results) checks.push_back(result_json(specification, result, false));
  }
  Json document{{"format", kJsonFormat}};
  if (report.is_comparison) {
    document["base"] = base_of(report);
    document["changes"] = std::move(changes);
  }
  document["checks"] = std::move(checks);
  document["diagnostics"] = std::move(diagnostics);
  // A path need not be UTF-8.
  out << document.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
}

}  // namespace ssar
