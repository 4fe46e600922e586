#include "lsp/queries.h"

#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "lsp/problems.h"

namespace ssar::lsp {
namespace {

using Kind = api::Name::Kind;

constexpr std::size_t kItemsInHover = 12;
constexpr std::size_t kLongestInHover = 300;

struct KindInProtocol {
  Kind kind;
  const char* word;
  int symbol;  // SymbolKind
  int item;    // CompletionItemKind
};

constexpr std::array<KindInProtocol, 12> kKinds{{{Kind::action, "action", 24, 23},
                                                 {Kind::process, "process", 5, 7},
                                                 {Kind::hole, "hole", 11, 8},
                                                 {Kind::step, "step", 6, 2},
                                                 {Kind::formula, "formula", 17, 24},
                                                 {Kind::claim, "claim", 7, 10},
                                                 {Kind::constant, "constant", 14, 21},
                                                 {Kind::value, "value", 22, 20},
                                                 {Kind::type, "type", 10, 13},
                                                 {Kind::set, "set", 18, 12},
                                                 {Kind::variable, "variable", 13, 6},
                                                 {Kind::function, "function", 12, 3}}};
constexpr int kKeywordItem = 14;

constexpr const char* kSsarKeywords =
    "act allruns always assuming bisimilar branching by check const deadlock divergence else equations eventually "
    "exists "
    "false fix for forall formula free fun hide hole if import in invariant let match mu next nu often only proc "
    "progress "
    "refined refute rename require restrict set simulates someruns state step STOP strong sum tau terminated then true "
    "type "
    "until val weak weakly when where";
constexpr const char* kCspKeywords =
    "and assert channel datatype else false if include let nametype not or SKIP STOP subtype then true within";

const KindInProtocol& in_protocol(Kind kind) {
  const auto* found = std::ranges::find(kKinds, kind, &KindInProtocol::kind);
  return found != kKinds.end() ? *found : kKinds.back();
}

bool holds_place(const api::Place& outer, const api::Place& inner) {
  return outer.file == inner.file && std::pair(outer.line, outer.column) <= std::pair(inner.line, inner.column) &&
         std::pair(inner.end_line, inner.end_column) <= std::pair(outer.end_line, outer.end_column);
}

std::string one_line_of(std::string_view text) {
  const std::vector<std::string> words =
      absl::StrSplit(std::string(text.substr(0, kLongestInHover)), absl::ByAnyChar(" \t\r\n"), absl::SkipEmpty());
  return absl::StrJoin(words, " ") + (text.size() > kLongestInHover ? "…" : "");
}

void add_capped(std::vector<std::string>& lines, std::size_t count, std::string line) {
  if (count <= kItemsInHover) lines.push_back(count < kItemsInHover ? std::move(line) : "…");
}

void describe_action(const Analysis& analysis, const api::Name& name, std::vector<std::string>& lines) {
  std::vector<std::string> performers;
  for (const std::string& performer : name.performers) add_capped(performers, performers.size(), performer);
  lines.push_back(performers.empty() ? "performed by no process" : "performed by " + absl::StrJoin(performers, ", "));
  for (std::size_t at = 0; at < name.substitutions.size(); ++at) {
    const File* file = analysis.snapshot.file_of(name.substitutions[at]);
    if (file != nullptr)
      add_capped(lines, at, fmt::format("refined: [{}]", one_line_of(file->text->at(name.substitutions[at]))));
  }
}

void describe_conditions(const api::StepReview& step, std::vector<std::string>& lines) {
  std::vector<std::string> met;
  for (const api::Condition& condition : step.conditions) {
    if (condition.met) {
      met.push_back(spoken(condition.name));
    } else {
      lines.push_back(fmt::format("  not met{}: {}: {}", condition.stops_verdict ? ", and stops the verdict" : "",
                                  spoken(condition.name), condition.message));
    }
  }
  if (!met.empty()) lines.push_back("  met: " + absl::StrJoin(met, ", "));
}

// A step has conditions only in a claim, as they are about that claim's process and formula.
void describe_step(const Analysis& analysis, const api::Name& name, std::vector<std::string>& lines) {
  std::size_t count = 0;
  for (const ClaimState& claim : analysis.claims) {
    if (!claim.review) continue;
    for (const api::StepReview& step : claim.review->steps) {
      const bool is_this_one = step.name == name.text || step.name.starts_with(name.text + "(");
      if (!is_this_one && !holds_place(name.declaration, step.place)) continue;
      add_capped(lines, count, fmt::format("in {}, {} {}", claim.name, step.name, step.outcome));
      if (count++ < kItemsInHover) describe_conditions(step, lines);
    }
  }
  if (count == 0) lines.emplace_back("its conditions come with a claim that applies it, in a file without errors");
}

// All of it is in a fence, as it quotes the user's text.
Json hover_contents(const std::string& signature, const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text += api::printable(line) + "\n";
  std::string fence = "```";
  while ((signature + text).find(fence) != std::string::npos) fence += '`';
  std::string value = fmt::format("{0}ssar\n{1}\n{0}\n", fence, api::printable(signature));
  if (!text.empty()) value += fmt::format("{0}text\n{1}{0}\n", fence, text);
  return {{"kind", "markdown"}, {"value", value}};
}

Json lens(const Json& range, const std::string& title, const char* command, const File& file,
          const std::string& claim) {
  return {{"range", range},
          {"command",
           {{"title", api::printable(title)}, {"command", command}, {"arguments", Json::array({file.uri, claim})}}}};
}

}  // namespace

Json definition(const Analysis& analysis, const Json& parameters) {
  const api::Name* name = analysis.mention_at(parameters.at("position")).name;
  return name != nullptr ? analysis.snapshot.location_of(name->place) : Json();
}

Json highlights(const Analysis& analysis, const Json& parameters) {
  const api::Name* name = analysis.mention_at(parameters.at("position")).name;
  const File& root = analysis.snapshot.root();
  Json list = Json::array();
  for (std::size_t at = 0; name != nullptr && at < name->mentions.size(); ++at) {
    if (name->mentions[at].file == root.path) list.push_back({{"range", root.text->range_of(name->mentions[at])}});
  }
  return list;
}

Json outline(const Analysis& analysis, const Json& /*parameters*/) {
  const File& root = analysis.snapshot.root();
  std::vector<const api::Name*> declared;
  for (const api::Name& name : analysis.names) {
    if (name.kind != Kind::variable && name.declaration.file == root.path) declared.push_back(&name);
  }
  std::ranges::sort(declared, {},
                    [](const api::Name* name) { return std::pair(name->place.line, name->place.column); });
  Json list = Json::array();
  for (const api::Name* name : declared) {
    const bool is_whole = name->kind != Kind::action && holds_place(name->declaration, name->place);
    list.push_back({{"name", api::printable(name->text)},
                    {"detail", in_protocol(name->kind).word},
                    {"kind", in_protocol(name->kind).symbol},
                    {"range", root.text->range_of(is_whole ? name->declaration : name->place)},
                    {"selectionRange", root.text->range_of(name->place)}});
  }
  return list;
}

// The editor filters by what has been typed.
Json completion(const Analysis& analysis, const Json& parameters) {
  const File& root = analysis.snapshot.root();
  const Json& position = parameters.at("position");
  const unsigned line = root.text->library_line_at(root.text->offset_of(position));
  const api::Name* typed = analysis.mention_at(position).name;
  std::set<std::string> offered;
  Json list = Json::array();
  for (const api::Name& name : analysis.names.empty() ? analysis.earlier_names : analysis.names) {
    const bool is_in_reach =
        name.kind != Kind::variable ||
        (name.declaration.file == root.path && name.place.line <= line && line <= name.declaration.end_line);
    // Half a word is an action too, as actions need no declaration.
    const bool is_being_typed = &name == typed && name.mentions.size() == 1;
    if (name.kind == Kind::claim || !is_in_reach || is_being_typed || !offered.insert(name.text).second) continue;
    list.push_back(
        {{"label", name.text}, {"kind", in_protocol(name.kind).item}, {"detail", api::printable(name.signature)}});
  }
  const std::vector<std::string> keywords = absl::StrSplit(is_script(root.path) ? kCspKeywords : kSsarKeywords, ' ');
  for (const std::string& word : keywords) {
    if (offered.insert(word).second) list.push_back({{"label", word}, {"kind", kKeywordItem}});
  }
  return list;
}

Json hover(const Analysis& analysis, const Json& parameters) {
  const auto [name, place] = analysis.mention_at(parameters.at("position"));
  if (name == nullptr) return nullptr;
  std::vector<std::string> lines;
  if (name->kind == Kind::action) describe_action(analysis, *name, lines);
  if (name->kind == Kind::step) describe_step(analysis, *name, lines);
  const auto claim = std::ranges::find(analysis.claims, name->text, &ClaimState::name);
  if (name->kind == Kind::claim && claim != analysis.claims.end()) lines.push_back(lens_title(*claim));
  return {{"contents", hover_contents(name->signature, lines)},
          {"range", analysis.snapshot.root().text->range_of(*place)}};
}

std::string lens_title(const ClaimState& claim) {
  if (claim.is_running) return "checking in full… (stop)";
  if (!claim.failure.empty()) return "not checked: " + claim.failure.substr(0, claim.failure.find('\n'));
  if (!claim.check) return "checking…";
  const api::Result& result = claim.check->result;
  if (result.verdict == api::Verdict::unknown) {
    return result.limit && !claim.is_checked_in_full ? "too large for the background: check in full"
                                                     : "unknown: " + result.reason;
  }
  std::string title = claim.check->summary;
  if (!claim.check->carried_by.empty()) title += " · carried by " + claim.check->carried_by;
  if (result.decided_at.value_or(0) > 0) title += fmt::format(" · decided at level {}", *result.decided_at);
  return title + " · " + api::counted(result.states_explored, "state");
}

Json lenses(const Analysis& analysis, const Json& /*parameters*/) {
  const File& root = analysis.snapshot.root();
  std::map<std::string, const api::Place*> places;
  for (const api::Name& name : analysis.names) {
    if (name.kind == Kind::claim) places.emplace(name.text, &name.place);
  }
  Json list = Json::array();
  for (const ClaimState& claim : analysis.claims) {
    const api::Place* place = places.contains(claim.name) ? places.at(claim.name)
                              : claim.review              ? &claim.review->result.place
                                                          : nullptr;
    if (place == nullptr || place->file != root.path) continue;
    const Json range = root.text->range_of(*place);
    list.push_back(lens(range, lens_title(claim), claim.is_running ? kStopCommand : kCheckCommand, root, claim.name));
    if (!claim.check || claim.check->moves.empty()) continue;
    const bool is_witness = claim.check->result.verdict == api::Verdict::holds;
    const std::string title = fmt::format("{} of {}", is_witness ? "witness" : "counterexample",
                                          api::counted(claim.check->moves.size(), "move"));
    list.push_back(lens(range, title, kRunCommand, root, claim.name));
  }
  return list;
}

}  // namespace ssar::lsp
