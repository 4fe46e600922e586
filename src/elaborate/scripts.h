#pragma once

#include <vector>

#include "elaborate/program.h"
#include "elaborate/values.h"

namespace ssar {

// Loads a CSPM script that is given directly: its assertions are the claims.
void load_script(Loading& loading, FileId file);

// A declaration for each process of the script. Its body is a `file`, whose negative number names the script, and its
// parameters take any value.
std::vector<Declaration> import_script(Loading& loading, FileId file);

inline bool is_from_script(const Declaration& declaration) {
  return declaration.body != nullptr && declaration.body->kind == NodeKind::file && declaration.body->number < 0;
}

// A script is at hand only while the file is loaded. Throws InputError.
[[noreturn]] void refuse_script_on_demand(const Node& file);

// What a `file` node stands for: the states of an .aut file, or a process of a script with these arguments.
ProcId imported_process(Loading& loading, Evaluator& values, const Node& file, const Frame& arguments);

}  // namespace ssar
