#pragma once

#include <map>
#include <string>

#include "base/limits.h"
#include "kernel/store.h"

namespace ssar {

// The action of an exported model that marks termination, by a loop. Where it is used, it is the name of `idle`.
constexpr const char* kTerminatedAction = "Terminated";

// The same for each `at`. Their names are among those of the actions too.
using TestLoops = std::map<const CallTest*, std::string>;

// A branching-time formula in mCRL2's syntax, for a model whose actions have these names. It is linear in the size of
// the graph: nested fixed points if those are short, else a system of equations in fixed points with a parameter.
// lps2pbes multiplies nested modalities out, so a fixed point that is never used cuts them after each `most_steps`.
std::string write_mcf(const Store& store, FormulaId formula, const std::map<ActionId, std::string>& names,
                      const TestLoops& loops, std::size_t most_steps, Budget& budget);

}  // namespace ssar
