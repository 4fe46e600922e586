#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <array>
#include <deque>
#include <map>
#include <string>
#include <vector>

#include "elaborate/load.h"
#include "syntax/syntax.h"

namespace ssar {

// One file's declarations, and the names that it can see.
struct Module {
  std::vector<Declaration*> declarations;
  std::array<absl::flat_hash_map<std::string, const Declaration*>, static_cast<std::size_t>(Sort::hole)> names;

  auto& names_of(Sort sort) { return names[slot(sort)]; }
  const auto& names_of(Sort sort) const { return names[slot(sort)]; }
  const Declaration* find(Sort sort, const std::string& name) const {
    const auto found = names_of(sort).find(name);
    return found == names_of(sort).end() ? nullptr : found->second;
  }

 private:
  static std::size_t slot(Sort sort) { return static_cast<std::size_t>(sort == Sort::hole ? Sort::process : sort); }
};

// What the text of all the files says about the names of actions.
struct Vocabulary {
  absl::flat_hash_set<std::string> performed;  // by a process, a body or a hole
  absl::flat_hash_set<std::string> listed;     // by `act`
  absl::flat_hash_set<std::string> families;   // may occur with arguments
  absl::flat_hash_set<std::string> arguments;  // of the labels of imported transition systems

  void add_label(const Actions& actions, ActionId action);
};

// The syntax of a file and of all that it imports.
struct Program {
  NodePool pool;
  std::deque<Declaration> declarations;
  std::deque<Module> modules;  // the first is the file that was asked for
  Vocabulary vocabulary;
  absl::flat_hash_map<const Declaration*, Node*> overrides;  // from --set
  Node* term = nullptr;                                      // from --proc
};

// What every stage of loading works on.
struct Loading {
  const LoadOptions& options;
  Specification& result;
  Budget& budget;
  Program program;
  std::map<Span, Diagnostic> warnings;

  Store& store() { return result.store; }
  std::string_view text(Span span) const { return result.sources.text(span); }
  void report(Span span, std::string message, std::string help) {
    result.diagnostics.push_back({Severity::error, span, std::move(message), std::move(help)});
  }
  // A place that many claims or values pass through gets the first warning only.
  void warn(Span span, std::string message, std::string help) {
    warnings.try_emplace(span, Diagnostic{Severity::warning, span, std::move(message), std::move(help)});
  }
};

// Parses the file, its imports and the texts of the options, and fills the tables of names.
void read_program(Loading& loading, std::string bytes, const std::string& path);

// Decides what each name means, in all declarations, used or not.
void resolve_names(Loading& loading);

// "a process", "a step".
const char* describe_sort(Sort sort);

}  // namespace ssar
