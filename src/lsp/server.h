#pragma once

#include <iosfwd>

#include "ssar/options.h"

namespace ssar::lsp {

// Speaks the Language Server Protocol until `exit` or the end of the input, and returns whether `shutdown` came first.
// The limits are those of the checks that a user asks for.
bool serve(std::istream& in, std::ostream& out, const api::LoadOptions& options);

}  // namespace ssar::lsp
