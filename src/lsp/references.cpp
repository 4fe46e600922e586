#include "lsp/references.h"

#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <list>
#include <set>

namespace ssar::lsp {
namespace {

constexpr std::size_t kMostEntriesSearched = 200'000;

// By the path of the file and the first byte.
struct Occurrence {
  File file;
  Bytes range;
};
using Occurrences = std::map<std::pair<std::string, std::size_t>, Occurrence>;

struct Reach {
  Occurrences occurrences;
  std::list<Analysis> others;  // the further documents that have some of them
  bool is_whole = true;
};

Occurrences occurrences_of(const Analysis& analysis, const api::Name& name) {
  Occurrences found;
  for (const api::Place& place : name.mentions) {
    const File* file = analysis.snapshot.file_of(place);
    if (file == nullptr) continue;
    const Bytes range = file->text->bytes_of(place);
    found.try_emplace({file->path, range.begin}, Occurrence{*file, range});
  }
  return found;
}

// Returns whether it saw them all.
bool add_specifications_under(const std::string& folder, std::set<std::string>& paths) {
  namespace fs = std::filesystem;
  std::error_code error;
  std::size_t seen = 0;
  for (fs::recursive_directory_iterator entry(folder, fs::directory_options::skip_permission_denied, error), end;
       !error && entry != end; entry.increment(error)) {
    if (++seen > kMostEntriesSearched) return false;
    const fs::path& path = entry->path();
    if (path.filename().string().starts_with('.')) entry.disable_recursion_pending();
    if (path.extension() == ".ssar" || is_script(path)) paths.insert(path_of_uri(uri_of_path(path)));
  }
  return true;
}

// Two names are one if they have an occurrence in common. Returns whether this document has it.
bool join(Occurrences& occurrences, const Analysis& analysis, const std::string& text) {
  bool has_it = false;
  for (const api::Name& name : analysis.names) {
    if (name.text != text) continue;
    Occurrences own = occurrences_of(analysis, name);
    if (std::ranges::none_of(own, [&](const auto& entry) { return occurrences.contains(entry.first); })) continue;
    occurrences.merge(own);
    has_it = true;
  }
  return has_it;
}

// The names do not need the claims, which are the slow part of loading.
Analysis names_of(const std::string& path, const Buffers& buffers, api::LoadOptions options, bool* is_whole = nullptr) {
  options.process = "STOP";
  Analysis analysis;
  if (!load_analysis(analysis, path, buffers, options) && is_whole != nullptr) *is_whole = false;
  return analysis;
}

Reach reach_of(const Workspace& workspace, const Analysis& analysis, const api::Name& name) {
  Reach reach{occurrences_of(analysis, name)};
  if (name.kind == api::Name::Kind::variable || name.kind == api::Name::Kind::claim) return reach;
  std::set<std::string> paths;
  for (const auto& entry : workspace.buffers) paths.insert(entry.first);
  for (const std::string& folder : workspace.folders) {
    if (!add_specifications_under(folder, paths)) reach.is_whole = false;
  }
  paths.erase(analysis.snapshot.root().path);
  std::list<Analysis> waiting;
  for (const std::string& path : paths) {
    // A file without an import shares occurrences only as an import of another, which then has them all. Of a
    // script, an importer knows just the declarations.
    const std::shared_ptr<const Text> text = read_file(path, workspace.buffers).text;
    if (!text || (text->bytes().find("import") == std::string::npos && !is_script(path))) continue;
    waiting.push_back(names_of(path, workspace.buffers, workspace.options, &reach.is_whole));
  }
  // An action has no one declaration, so each document that joins may bring others.
  for (auto next = waiting.begin(); next != waiting.end();) {
    if (join(reach.occurrences, *next, name.text)) {
      reach.others.splice(reach.others.end(), waiting, next);
      next = waiting.begin();
    } else {
      ++next;
    }
  }
  return reach;
}

[[noreturn]] void refuse_rename(const std::string& reason) { throw Refusal(ErrorCode::request_failed, reason); }

Buffers renamed_buffers(Buffers buffers, const Occurrences& occurrences, const std::string& text) {
  for (auto next = occurrences.begin(); next != occurrences.end();) {
    File file = next->second.file;
    std::string bytes;
    std::size_t copied = 0;
    for (; next != occurrences.end() && next->first.first == file.path; ++next) {
      bytes.append(file.text->bytes(), copied, next->second.range.begin - copied).append(text);
      copied = next->second.range.end;
    }
    file.text = std::make_shared<const Text>(bytes + file.text->bytes().substr(copied));
    buffers[file.path] = file;
  }
  return buffers;
}

using Shape = std::multiset<std::pair<api::Name::Kind, std::vector<std::pair<std::string, unsigned>>>>;

// For each name, its kind and the line of each mention. A name that captures another, or joins it, changes that.
Shape shape_of(const Analysis& analysis) {
  Shape shape;
  for (const api::Name& name : analysis.names) {
    std::vector<std::pair<std::string, unsigned>> lines;
    lines.reserve(name.mentions.size());
    for (const api::Place& place : name.mentions) lines.emplace_back(place.file, place.line);
    shape.emplace(name.kind, std::move(lines));
  }
  return shape;
}

void require_same_meaning(const Workspace& workspace, const Buffers& renamed, const std::string& path,
                          const std::string& text) {
  const Analysis before = names_of(path, workspace.buffers, workspace.options);
  const Analysis after = names_of(path, renamed, workspace.options);
  const auto error_in = [](const Analysis& analysis) {
    const auto error = std::ranges::find_if(analysis.messages, &api::Message::is_error);
    return error != analysis.messages.end() ? error->text : "";
  };
  if (const std::string error = error_in(before); !error.empty()) {
    refuse_rename(fmt::format("{} has an error, so not every use may be known: {}", path, error));
  }
  if (const std::string error = error_in(after); !error.empty()) {
    refuse_rename(fmt::format("`{}` cannot be the name in {}: {}", text, path, error));
  }
  if (shape_of(before) != shape_of(after)) refuse_rename(fmt::format("`{}` has another meaning in {}", text, path));
}

}  // namespace

Json references(const Workspace& workspace, const Analysis& analysis, const Json& parameters) {
  const api::Name* name = analysis.mention_at(parameters.at("position")).name;
  Json list = Json::array();
  if (name == nullptr) return list;
  const bool with_declaration =
      !parameters.contains("context") || parameters.at("context").value("includeDeclaration", true);
  const bool is_declared = name->kind != api::Name::Kind::action || name->declaration.line > 0;
  const Json declaration = analysis.snapshot.location_of(name->place);
  const Reach reach = reach_of(workspace, analysis, *name);
  for (const auto& entry : reach.occurrences) {
    const auto& [file, range] = entry.second;
    Json location{{"uri", file.uri}, {"range", file.text->range_of(range)}};
    if (with_declaration || !is_declared || location != declaration) list.push_back(std::move(location));
  }
  return list;
}

Json prepare_rename(const Analysis& analysis, const Json& parameters) {
  const auto [name, place] = analysis.mention_at(parameters.at("position"));
  if (name == nullptr) return nullptr;
  return {{"range", analysis.snapshot.root().text->range_of(*place)}, {"placeholder", name->text}};
}

Json rename(const Workspace& workspace, const Analysis& analysis, const Json& parameters) {
  const api::Name* name = analysis.mention_at(parameters.at("position")).name;
  const auto text = parameters.at("newName").get<std::string>();
  if (name == nullptr) refuse_rename("there is no name here");
  const auto is_letter = [](unsigned char byte) {
    return absl::ascii_isalnum(byte) || byte == '_' || byte == '\'' || byte >= 0x80U;
  };
  if (text.empty() || text.front() == '\'' || !std::ranges::all_of(text, is_letter))
    refuse_rename(fmt::format("`{}` is not a name", text));
  const Reach reach = reach_of(workspace, analysis, *name);
  if (!reach.is_whole) refuse_rename("not every file of the workspace could be read, so not every use is known");
  Json changes = Json::object();
  for (const auto& entry : reach.occurrences) {
    const auto& [file, range] = entry.second;
    const std::string written = file.text->bytes().substr(range.begin, range.end - range.begin);
    if (written != name->text)
      refuse_rename(fmt::format("{} has it as {}, which a rename leaves alone", file.path, written));
    changes[file.uri].push_back({{"range", file.text->range_of(range)}, {"newText", text}});
  }
  const Buffers renamed = renamed_buffers(workspace.buffers, reach.occurrences, text);
  // A file of steps or formulas has its meaning only where it is imported.
  const auto is_imported = [&](const Analysis& one) {
    const auto imports_it = [&](const Analysis& other) {
      return &other != &one && other.snapshot.depends_on(one.snapshot.root().path);
    };
    return imports_it(analysis) || std::ranges::any_of(reach.others, imports_it);
  };
  const auto require = [&](const Analysis& one) {
    const bool has_claim = std::ranges::count(one.names, api::Name::Kind::claim, &api::Name::kind) > 0;
    if (has_claim || !is_imported(one)) require_same_meaning(workspace, renamed, one.snapshot.root().path, text);
  };
  require(analysis);
  for (const Analysis& other : reach.others) require(other);
  return {{"changes", std::move(changes)}};
}

}  // namespace ssar::lsp
