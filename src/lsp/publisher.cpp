#include "lsp/publisher.h"

#include <algorithm>
#include <set>

namespace ssar::lsp {
namespace {

// A file of steps or formulas names actions that only its importers have, so alone it would seem full of typos.
bool is_seen_through_an_importer(const Documents& documents, const Document& document) {
  const std::vector<api::Name>& names = document.analysis->names;
  if (std::ranges::count(names, api::Name::Kind::claim, &api::Name::kind) > 0) return false;
  return std::ranges::any_of(documents.all(), [&](const auto& entry) {
    const std::optional<Analysis>& other = entry.second.analysis;
    return other && other->snapshot.depends_on(document.file.path) &&
           !document.analysis->snapshot.depends_on(entry.second.file.path);
  });
}

}  // namespace

void Publisher::take(const Document& document) { problems_[document.file.uri] = problems_of(*document.analysis); }

std::map<std::string, std::vector<const Problem*>> Publisher::by_file(const Documents& documents) const {
  std::map<std::string, std::vector<const Problem*>> files;
  std::set<std::string> seen;
  for (const auto& [uri, document] : documents.all()) {
    files[uri];
    if (document.stage == Document::Stage::stale || is_seen_through_an_importer(documents, document)) continue;
    for (const Problem& problem : problems_.at(uri)) {
      const Json& diagnostic = problem.diagnostic;
      const std::string key = problem.uri + diagnostic.at("range").dump() + diagnostic.at("message").get<std::string>();
      if (seen.insert(key).second) files[problem.uri].push_back(&problem);
    }
  }
  return files;
}

void Publisher::publish(const Documents& documents) {
  const auto& open = documents.all();
  std::erase_if(problems_, [&](const auto& entry) { return !open.contains(entry.first); });
  std::map<std::string, std::vector<const Problem*>> files = by_file(documents);
  for (const auto& entry : published_) files[entry.first];
  // What a stale document will say of a file is not known yet.
  for (const auto& [uri, document] : open) {
    if (document.stage != Document::Stage::stale) continue;
    files.erase(uri);
    if (!document.analysis) continue;
    for (const auto& entry : document.analysis->snapshot.files()) files.erase(entry.second.uri);
  }
  for (const auto& [uri, problems] : files) {
    Json parameters{{"uri", uri}, {"diagnostics", Json::array()}};
    for (const Problem* problem : problems) parameters["diagnostics"].push_back(problem->diagnostic);
    if (open.contains(uri) && !open.at(uri).version.is_null()) parameters["version"] = open.at(uri).version;
    if (published_[uri] != parameters) connection_.notify("textDocument/publishDiagnostics", parameters);
    published_[uri] = std::move(parameters);
    if (problems.empty() && !open.contains(uri)) published_.erase(uri);
  }
}

Json Publisher::fixes(const Documents& documents, const std::string& uri, const Json& range) const {
  const auto line_of = [](const Json& some, const char* end) { return some.at(end).at("line").get<std::size_t>(); };
  const std::map<std::string, std::vector<const Problem*>> files = by_file(documents);
  Json list = Json::array();
  for (const Problem* problem : files.at(uri)) {
    const Json& own = problem->diagnostic.at("range");
    if (problem->fix.is_null() || line_of(own, "end") < line_of(range, "start") ||
        line_of(range, "end") < line_of(own, "start"))
      continue;
    list.emplace_back(problem->fix)["diagnostics"] = Json::array({problem->diagnostic});
  }
  return list;
}

}  // namespace ssar::lsp
