#pragma once

#include <deque>
#include <set>
#include <stdexcept>

#include "elaborate/random_text.h"
#include "kernel/store.h"

// The slow twin of the front end, written from docs/language.md. It takes from the kernel only the table of actions,
// and the constructors of terms for its results.
namespace ssar::twin {

using Alphabet = std::set<ActionId>;

// The text has no meaning.
struct Refused : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Process {
  ProcKind kind = ProcKind::done;
  std::vector<const Process*> parts;  // a call has none while its body is being made
  Alphabet actions;                   // the one of a leaf, or the set of an operator or a hole
  std::map<ActionId, ActionId> renaming;
};

struct Replacement {
  ActionId action;
  const Process* body;
};
using Replacements = std::vector<Replacement>;

// A value is its text.
struct Environment {
  std::map<std::string, std::string> values;
  std::map<std::string, const Process*> processes;
  std::map<std::string, std::size_t> formulas;
};

class NaiveProcesses {
 public:
  // Adds each form that it meets to `forms`.
  NaiveProcesses(const Document& document, Store& store, std::set<std::string>& forms)
      : document_(document), store_(store), actions_(store.actions), forms_(forms) {}

  const std::string& form_of(const Text& text) { return *forms_.insert(text.form).first; }
  std::string value(const Text& text, const Environment& names);
  std::vector<Environment> bind(const Text& binders, const Environment& names);
  // The body of the declaration that a use names, and the values of its parameters.
  std::pair<const Text*, Environment> unfold(const Text& use, const Environment& names);
  // Without an alphabet, a pattern is only itself.
  Alphabet match(const Text& set, const Environment& names, const Alphabet* alphabet);
  Replacements steps(const Text& text, const Environment& names);

  // For a closed process.
  const Process* whole_process(const Text& text, const Environment& names);
  const Process* refine(const Process* process, const Replacements& steps);
  Alphabet alphabet(const Process* process);
  ProcId term(const Process* process);

  static Alphabet leaves(const Process* process);
  static bool are_equal(const Process* body, const Process* other);

 private:
  const Process* make(Process process) { return &pool_.emplace_back(std::move(process)); }
  std::vector<std::string> domain(const Text& text, const Environment& names);
  ActionId exact(const Text& action, const Environment& names);
  bool fits(const Text& pattern, const Environment& names, ActionId action);
  const Process* process(const Text& text, const Environment& names);
  const Process* call(const Text& text, const Environment& names);
  const Process* transition_system(const Text& text);
  const Process* parallel(const Text& sign, const Environment& names, std::vector<const Process*> operands);
  const Process* relabelling(const Text& text, const Environment& names);
  Alphabet alphabet_of_operand(const Process* operand);
  Alphabet shown_by(const Process& node, const std::vector<Alphabet>& operands);
  const Process* expand(const Process* body);
  std::vector<std::pair<ActionId, const Process*>> moves(const Process* body);

  const Document& document_;
  Store& store_;
  Actions& actions_;
  std::set<std::string>& forms_;
  std::deque<Process> pool_;
  std::map<std::pair<const Text*, std::map<std::string, std::string>>, const Process*> instances_;
  std::map<const Process*, ProcId> terms_;
  // The operands whose alphabets were needed before all that they call was made, and a guess for each.
  std::vector<const Process*> unfinished_;
  std::vector<Alphabet> guesses_;
};

}  // namespace ssar::twin
