#pragma once

#include <string>

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar {

struct Program;

struct Mcrl2Files {
  std::string model;
  std::string property;  // true of the model exactly if the verdict is `holds`
};

// `process` and `formula` are one level of the claim. Throws InputError for a claim that is not one process against a
// branching-time formula, `deadlock free` or `divergence free`. `syntax` has the types of the actions.
Mcrl2Files export_to_mcrl2(Store& store, const Claim& claim, ProcId process, FormulaId formula, Budget& budget,
                           const Program* syntax = nullptr);

}  // namespace ssar
