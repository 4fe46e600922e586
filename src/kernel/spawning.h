#pragma once

#include "kernel/process.h"

namespace ssar {

// Whether a recursion passes through a parallel operator or the left of `;`. One on demand may, for all that is known.
bool spawns(const Processes& processes, ProcId term);

// The same, or through `hide`, `restrict`, `only` or `rename`. Any other term without holes has finitely many states.
bool may_grow(const Processes& processes, ProcId term);
// The subterms that lie on such a recursion.
std::vector<ProcId> growing_terms(const Processes& processes, ProcId root);

}  // namespace ssar
