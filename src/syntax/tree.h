#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <absl/functional/function_ref.h>

#include <array>
#include <deque>
#include <string>
#include <vector>

#include "syntax/syntax.h"

namespace ssar {

// One file's declarations, and the names that it can see.
struct Module {
  std::vector<Declaration*> declarations;
  std::array<absl::flat_hash_map<std::string, const Declaration*>, static_cast<std::size_t>(Sort::hole)> names;

  bool uses_data = false;  // beyond integers, Booleans and enumerations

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
  absl::flat_hash_set<std::string> parts;      // of multi-actions
};

// The states of one .aut file.
struct ImportedStates {
  const Declaration* declaration = nullptr;
  std::uint64_t count = 0;             // as the header gives it
  std::size_t first_definition = 0;    // each state that the file mentions has one, in a row
  std::vector<std::uint64_t> numbers;  // of those states in the file
};

// A channel or a constructor of an imported CSPM script.
struct ScriptName {
  std::string text;
  Span span;
  bool is_channel = false;
};

// The syntax of a file and of all that it imports. Once it is loaded, a node is still a `name` only in an `act`, or
// where nothing declares that name.
struct Program {
  NodePool pool;
  std::deque<Declaration> declarations;
  std::deque<Module> modules;  // the first is the file that was asked for
  Vocabulary vocabulary;
  absl::flat_hash_map<const Declaration*, Node*> overrides;  // from --set
  Node* term = nullptr;                                      // from --proc
  std::vector<ImportedStates> imported_states;
  std::vector<ScriptName> script_names;

  // The claim of that name, if there is one.
  const Declaration* claim(const std::string& name) const {
    return modules.empty() ? nullptr : modules.front().find(Sort::claim, name);
  }
  // The declaration that covers this byte, or ends at it.
  const Declaration* declaration_at(FileId file, std::uint32_t offset) const;
  // The node whose name covers this byte, or ends at it: a use, a local, a symbol, an action, a label or a binder.
  const Node* name_at(FileId file, std::uint32_t offset) const;
};

// Parents first, and from left to right. It needs no large stack.
void for_each_node(const Node& root, absl::FunctionRef<void(const Node&)> visit);
// The parameters, and then the body.
void for_each_node(const Declaration& declaration, absl::FunctionRef<void(const Node&)> visit);

// The place of the name that a `use`, `local` or `symbol` refers to. Nowhere for any other node.
Span declared_at(const Node& node);

}  // namespace ssar
