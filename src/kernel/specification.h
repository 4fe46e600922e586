#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "base/diagnostic.h"
#include "base/source.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar {

struct Program;

// One file with its imports, elaborated. With an error among the diagnostics, only those, the sources and the syntax
// count.
struct Specification {
  Sources sources;
  Store store;
  std::vector<Claim> claims;        // `check` and `refute`, in the order of the file
  std::vector<Claim> requirements;  // `require`: of kind `satisfies`, with holes in the process
  std::optional<ProcId> term;       // the process that LoadOptions::term asked for
  Diagnostics diagnostics;
  std::shared_ptr<const Program> syntax;  // see syntax/tree.h; null for terms that no text made
};

}  // namespace ssar
