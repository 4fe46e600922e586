#pragma once

#include "elaborate/program.h"

namespace ssar {

// Fills the specification with the claims, or the term, that the options ask for.
void elaborate_program(Loading& loading);

// Elaborates the declarations that are not `unsound`, and keeps only their diagnostics.
void elaborate_for_diagnostics(Loading& loading, const absl::flat_hash_set<const Declaration*>& unsound);

}  // namespace ssar
