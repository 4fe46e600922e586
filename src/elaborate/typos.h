#pragma once

#include <vector>

#include "elaborate/program.h"

namespace ssar {

// Why the text names an action.
enum class Mention {
  performed,   // at a leaf of a process or a body
  allowed,     // in a hole's set
  renamed_to,  // on the right of `->`
  listed,      // by `act`
  replaced,    // on the left of `~>`
  named,       // in a set or a mapping
  observed,    // in a formula
};

// Fills the program's vocabulary, and then finds the names of actions that only formulas, sets and steps have.
class TypoFinder {
 public:
  explicit TypoFinder(Loading& loading) : loading_(loading), vocabulary_(loading.program.vocabulary) {}

  void next_declaration() { ++declaration_; }
  // For an action or a label.
  void note(const Node& action, Mention mention, bool is_foreign);
  void note_set_of_hole(const Declaration& set) { sets_of_holes_.push_back(&set); }
  // It is known after all if a quoted or imported label has it as an argument.
  void note_unknown_value(const Node& name, Diagnostic complaint);
  void report();

 private:
  std::vector<std::string> names_in(const Node& action);
  void allow_members(const Node& set);
  void warn_of_stuck_processes();

  Loading& loading_;
  Vocabulary& vocabulary_;
  struct Named {
    const Node* action;
    std::size_t declaration;
  };
  std::vector<Named> named_;
  std::size_t declaration_ = 0;
  // A claim that has a name both in its formula and on the left of a step says twice that it is meant.
  absl::flat_hash_set<std::pair<std::size_t, std::string>> replaced_;
  absl::flat_hash_set<std::pair<std::size_t, std::string>> observed_;
  std::vector<const Node*> stuck_elsewhere_;  // actions with the name that other languages have for STOP
  std::vector<const Declaration*> sets_of_holes_;
  std::vector<std::pair<const Node*, Diagnostic>> unknown_values_;
};

// The names in an action: its own, or those of the sides of a product action.
std::vector<std::string> action_names(const Actions& actions, ActionId action);

// Whether `act` lists all of those names.
bool is_listed_action(const Loading& loading, ActionId action);

}  // namespace ssar
