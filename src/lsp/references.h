#pragma once

#include <string>
#include <vector>

#include "lsp/analysis.h"

// The requests that reach beyond one document: a name of an imported file is also used by the others that import it.

namespace ssar::lsp {

struct Workspace {
  std::vector<std::string> folders;
  Buffers buffers;
  api::LoadOptions options;
};

Json references(const Workspace& workspace, const Analysis& analysis, const Json& parameters);
Json prepare_rename(const Analysis& analysis, const Json& parameters);
// Throws Refusal, unless each file that it changes then means what it meant before.
Json rename(const Workspace& workspace, const Analysis& analysis, const Json& parameters);

}  // namespace ssar::lsp
