#pragma once

#include "engine/proof/tagged_derivation.h"
#include "evidence/note.h"

namespace ssar::tagged {

// The lines of a note, and its picture if asked for: the tagged tree if it is small, and else the beginning of the
// graph, move by move. `process` is the term of step 0 as the user wrote it.
Note list_proof(Store& store, Derivation& derivation, ProcId process, bool with_picture);

}  // namespace ssar::tagged
