#pragma once

#include <absl/container/flat_hash_set.h>

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "elaborate/load.h"
#include "syntax/tree.h"

namespace ssar {

namespace cspm {
class Script;
}

// What errors have kept the reader from seeing.
struct Gaps {
  absl::flat_hash_set<std::string> words;  // of the text that was passed over
  bool hide_any_name = false;              // an import, or the end of a file, was not read
  std::vector<Span> doubts;                // uses of unknown names that may be declared there

  bool may_hide(const std::string& name) const { return hide_any_name || words.contains(name); }
};

class Guesses;
class InstanceMaker;

// What every stage of loading works on.
struct Loading {
  const LoadOptions& options;
  Specification& result;
  Budget& budget;
  Program& program;
  Store& terms;  // the result's, while it is being loaded
  std::map<Span, Diagnostic> warnings;
  Gaps gaps;
  Diagnostics type_warnings;           // dropped if there is an error, which one of them may well have caused
  InstanceMaker* instances = nullptr;  // of the claim that is being elaborated
  Guesses* guesses = nullptr;          // the same; none once it is loaded
  std::map<FileId, std::shared_ptr<cspm::Script>> scripts;  // those that are imported
  bool has_steps = false;                                   // in any text; known once the names are resolved
  bool has_replacements = false;

  Store& store() const { return terms; }
  std::string_view text(Span span) const { return result.sources.text(span); }
  void report(Span span, std::string message, std::string help) {
    result.diagnostics.push_back({Severity::error, span, std::move(message), std::move(help)});
  }
  // One mistake is one error: a name that the text in a gap may declare draws none.
  void report_unknown(const std::string& name, Diagnostic complaint) {
    if (gaps.may_hide(name)) return gaps.doubts.push_back(complaint.span);
    result.diagnostics.push_back(std::move(complaint));
  }
  FileId add_source(const std::string& path, std::string bytes);
  // `place` is that of the import, if it is one. Throws InputError.
  std::string read_file(const std::string& path, Span place = {});
  // Adds the names in a label to the vocabulary.
  void note_performed(ActionId action);
  // A place that many claims or values pass through gets the first warning only.
  void warn(Span span, std::string message, std::string help) {
    warnings.try_emplace(span, Diagnostic{Severity::warning, span, std::move(message), std::move(help)});
  }
};

// Parses the file, its imports and the texts of the options, and fills the tables of names. Without `bytes`, it reads
// the file. If it cannot, or if the file is a CSPM script, which it then loads whole, the program has no module.
void read_program(Loading& loading, std::optional<std::string> bytes, const std::string& path);

// Decides what each name means, in all declarations, used or not.
void resolve_names(Loading& loading);

// "a process", "a step".
const char* describe_sort(Sort sort);

}  // namespace ssar
