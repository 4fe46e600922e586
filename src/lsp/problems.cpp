#include "lsp/problems.h"

#include <absl/strings/ascii.h>
#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace ssar::lsp {
namespace {

constexpr std::size_t kMostMoves = 1000;
constexpr std::size_t kMostProblems = 1000;

enum class Severity { error = 1, warning = 2, information = 3 };

class ProblemCollector {
 public:
  explicit ProblemCollector(const Analysis& analysis) : analysis_(analysis), snapshot_(analysis.snapshot) {}

  std::vector<Problem> run() {
    for (const api::Message& message : analysis_.messages) add_message(message);
    point_to_imports();
    for (const ClaimState& claim : analysis_.claims) {
      if (claim.check) add_verdict(*claim.check);
      if (!claim.failure.empty()) add(Severity::error, claim.failure_place, claim.name + ": " + claim.failure);
    }
    for (const ClaimState& claim : analysis_.claims) {
      if (claim.review) add_review(*claim.review);
    }
    return std::move(problems_);
  }

 private:
  // Null if it is there already.
  Problem* add(Severity severity, const api::Place& place, const std::string& text, const std::string& code = {}) {
    const auto key = std::tuple(place.file, place.line, place.column, text);
    if (problems_.size() == kMostProblems || !seen_.insert(key).second) return nullptr;
    const Json location = snapshot_.location_of(place);
    Json diagnostic{{"range", location.at("range")},
                    {"severity", static_cast<int>(severity)},
                    {"source", "ssar"},
                    {"message", text}};
    if (!code.empty()) diagnostic["code"] = code;
    return &problems_.emplace_back(Problem{location.at("uri"), std::move(diagnostic), nullptr});
  }

  void relate(Problem* problem, const api::Place& place, const std::string& text) const {
    if (problem == nullptr || snapshot_.file_of(place) == nullptr) return;
    problem->diagnostic["relatedInformation"].push_back(
        {{"location", snapshot_.location_of(place)}, {"message", text}});
  }

  void offer(Problem* problem, const std::string& title, const std::vector<api::Edit>& edits) const {
    const auto is_in_a_file = [&](const api::Edit& edit) { return snapshot_.file_of(edit.place) != nullptr; };
    if (problem == nullptr || edits.empty() || !std::ranges::all_of(edits, is_in_a_file)) return;
    problem->fix = {{"title", api::printable(title)}, {"kind", "quickfix"}, {"edit", workspace_edit(snapshot_, edits)}};
  }

  void add_message(const api::Message& message) {
    Problem* problem = add(message.is_error ? Severity::error : Severity::warning, message.place(),
                           message.help.empty() ? message.text : message.text + "\n" + message.help);
    if (message.edits.empty()) return;
    const auto& [place, text] = message.edits.front();
    const bool inserts = place.line == place.end_line && place.column == place.end_column;
    offer(problem, fmt::format("{} `{}`", inserts ? "Add" : "Change to", std::string(absl::StripAsciiWhitespace(text))),
          message.edits);
  }

  // Else a document could look sound while nothing in it is checked.
  void point_to_imports() {
    const auto is_elsewhere = [&](const api::Message& message) {
      const File* file = snapshot_.file_of(message.place());
      return message.is_error && file != nullptr && file != &snapshot_.root();
    };
    const auto first = std::ranges::find_if(analysis_.messages, is_elsewhere);
    if (first == analysis_.messages.end()) return;
    relate(add(Severity::error, {}, "an imported file has an error: " + first->text), first->place(), first->text);
  }

  void add_verdict(const Answer& answer) {
    const api::Result& result = answer.result;
    for (const api::Message& warning : result.warnings) add_message(warning);
    add_findings(result);
    if (result.verdict == result.expected || result.verdict == api::Verdict::unknown) return;
    Problem* problem = add(Severity::error, result.place, result.claim + ": " + answer.summary, "not_as_expected");
    if (problem == nullptr || answer.moves.empty()) return;
    problem->diagnostic["relatedInformation"] = run_of(analysis_, answer);
  }

  void add_findings(const api::Result& result) {
    for (const api::Finding& finding : result.findings) {
      Problem* problem =
          add(finding.kind == "waiting_action" ? Severity::information : Severity::warning,
              finding.place.line > 0 ? finding.place : result.place,
              finding.repair.empty() ? finding.message : finding.message + "\nrepair: " + finding.repair, finding.kind);
      for (const api::Place& place : finding.related) relate(problem, place, "part of it");
      offer(problem, "Repair: " + finding.repair, finding.edits);
    }
  }

  // A condition of a step that the formula does not share only decides how many states the check has.
  void add_review(const Answer& review) {
    add_findings(review.result);
    for (const api::StepReview& step : review.steps) {
      for (const api::Condition& condition : step.conditions) {
        if (!step.is_shared || !condition.stops_verdict) continue;
        const api::Place& place = condition.place.line > 0 ? condition.place : step.place;
        const std::string text = fmt::format("`{}` is not met, so the verdict does not carry through step {}: {}",
                                             spoken(condition.name), step.name, condition.message);
        relate(add(Severity::warning, place, text, condition.name), condition.other_place,
               "the other side of the clash");
      }
    }
  }

  const Analysis& analysis_;
  const Snapshot& snapshot_;
  std::vector<Problem> problems_;
  std::set<std::tuple<std::string, unsigned, unsigned, std::string>> seen_;
};

}  // namespace

std::vector<Problem> problems_of(const Analysis& analysis) { return ProblemCollector(analysis).run(); }

Json run_of(const Analysis& analysis, const Answer& answer) {
  const std::size_t prefix = answer.result.run ? answer.result.run->prefix.size() : 0;
  Json list = Json::array();
  for (std::size_t at = 0; at < std::min(answer.moves.size(), kMostMoves); ++at) {
    const api::RunMove& move = answer.moves[at];
    std::string text = fmt::format("{}. {}{}", at + 1, at >= prefix ? "in the loop: " : "", move.action);
    if (!move.part_of.empty() && move.part_of != move.action) text += ", part of " + move.part_of;
    if (!move.components.empty()) text += ", by " + absl::StrJoin(move.components, ", ");
    if (at + 1 == kMostMoves && answer.moves.size() > kMostMoves) text += "; `ssar check --verbose` has the rest";
    list.push_back({{"location", analysis.snapshot.location_of(move.place)}, {"message", api::printable(text)}});
  }
  return list;
}

Json workspace_edit(const Snapshot& snapshot, const std::vector<api::Edit>& edits) {
  Json changes = Json::object();
  for (const api::Edit& edit : edits) {
    const Json location = snapshot.location_of(edit.place);
    changes[location.at("uri").get<std::string>()].push_back({{"range", location.at("range")}, {"newText", edit.text}});
  }
  return {{"changes", std::move(changes)}};
}

std::string spoken(std::string key) {
  std::ranges::replace(key, '_', ' ');
  return key;
}

}  // namespace ssar::lsp
