#pragma once

#include "elaborate/program.h"

namespace ssar {

// Fills the specification with the ground claims of a resolved program, or with the term that the options ask for.
void elaborate_program(Loading& loading);

// Only adds the diagnostics, within the one budget that `loading` has. It leaves out the `unsound` declarations.
void elaborate_for_diagnostics(Loading& loading, const absl::flat_hash_set<const Declaration*>& unsound);

}  // namespace ssar
