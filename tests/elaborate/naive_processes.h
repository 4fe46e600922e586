#pragma once

#include <deque>
#include <set>

#include "elaborate/naive_values.h"
#include "kernel/store.h"

// The slow twin of the front end, written from docs/language.md. It takes from the kernel only the table of actions,
// and the constructors of terms for its results.
namespace ssar::twin {

using Alphabet = std::set<ActionId>;

struct Process {
  ProcKind kind = ProcKind::done;
  std::vector<const Process*> parts;  // a call has none while its body is being made
  Alphabet actions;                   // the one of a leaf, or the set of an operator or a hole
  std::map<ActionId, ActionId> renaming;
  std::string name;  // of a call of a `proc`, with its arguments
};

struct Replacement {
  ActionId action;
  const Process* body;
  std::string component;  // for `:=`, in the place of the action
};
using Replacements = std::vector<Replacement>;

class NaiveProcesses : public NaiveValues {
 public:
  NaiveProcesses(const Document& document, Store& store, std::set<std::string>& forms)
      : NaiveValues(document, forms), store_(store), actions_(store.actions) {}

  // Without an alphabet, a pattern is only itself.
  Alphabet match(const Text& set, const Environment& names, const Alphabet* alphabet);
  // `present` are the leaves of the process, for `?x`, and become those after the steps.
  Replacements steps(const Text& text, const Environment& names, Alphabet& present);

  // For a closed process.
  const Process* whole_process(const Text& text, const Environment& names);
  const Process* refine(const Process* process, const Replacements& steps);
  Alphabet alphabet(const Process* process);
  ProcId term(const Process* process);

  static Alphabet leaves(const Process* process);
  static std::set<std::string> calls(const Process* process);
  static bool are_equal(const Process* body, const Process* other);

 private:
  const Process* make(Process process) { return &pool_.emplace_back(std::move(process)); }
  ActionId exact(const Text& action, const Environment& names);
  bool fits(const Text& pattern, const Environment& names, ActionId action);
  const Process* process(const Text& text, const Environment& names);
  const Process* call(const Text& text, const Environment& names);
  const Process* transition_system(const Text& text);
  const Process* parallel(const Text& sign, const Environment& names, std::vector<const Process*> operands);
  const Process* relabelling(const Text& text, const Environment& names);
  Alphabet alphabet_of_operand(const Process* operand);
  Alphabet shown_by(const Process& node, const std::vector<Alphabet>& operands);
  const Process* input(const Text& text, const Environment& names);
  Replacement substitution(ActionId action, const Text& body, const Environment& names);
  const Process* with_component(const Process* process, const Replacement& step);
  const Process* tied(const std::string& key, const std::function<const Process*()>& make_body);
  const Process* expand(const Process* body);
  const Process* interleavings(const Process* state);
  std::vector<std::pair<ActionId, const Process*>> moves(const Process* body);

  Store& store_;
  Actions& actions_;
  std::deque<Process> pool_;
  std::map<std::pair<const Text*, std::map<std::string, std::string>>, const Process*> instances_;
  std::map<const Process*, ProcId> terms_;
  std::map<std::string, Process*> open_loops_;  // null until the loop is come back to
  // The operands whose alphabets were needed before all that they call was made, and a guess for each.
  std::vector<const Process*> unfinished_;
  std::vector<Alphabet> guesses_;
};

}  // namespace ssar::twin
