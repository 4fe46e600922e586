#pragma once

#include <map>
#include <span>
#include <string>

#include "kernel/store.h"

namespace ssar {

// What to print for an `at`, in the place of its own text.
using TestTexts = std::map<const CallTest*, std::string>;

// These print in the syntax of the language, quoting a label that would not read back as itself.
std::string print_action(const Actions& actions, ActionId action);
// As a process. There a product action is no syntax, and stands in quotes.
std::string print_leaf(const Actions& actions, ActionId action);
std::string print_set(const Actions& actions, SetId set);

// For people: a call shows its definition's name, and text beyond `max_length` bytes becomes "…".
std::string show_process(const Store& store, ProcId process, std::size_t max_length = 200);
std::string show_formula(const Store& store, FormulaId formula, std::size_t max_length = 200);

// Parses back to an equivalent formula, and is linear in the size of the graph: nested fixed points where that is
// short, else `equations { … }`. An open modality prints as `true` or `!A` where its alphabet is `alphabet`.
std::string print_formula(const Store& store, FormulaId formula, SetId alphabet = SetId::empty,
                          const TestTexts& tests = {});

struct PrintedProcesses {
  std::string declarations;        // a `hole` or `proc` line for each hole, definition and large shared term
  std::vector<std::string> terms;  // one for each root
  std::vector<std::pair<ProcId, std::string>> calls;  // with the names of their declarations
};

// Parses back to bisimilar processes with the same alphabets, and is linear in the size of the graph.
PrintedProcesses print_processes(const Store& store, std::span<const ProcId> roots);

}  // namespace ssar
