#pragma once

#include "kernel/store.h"

namespace ssar {

// The labels that the leaves of a process can show to the outside, reachable or not. A definition that has no body
// yet adds none, and one on demand those of its outline, which may be more than it has. Linear in the term, but that a
// `|`, a product or a relabelling costs its operands' alphabets.
SetId alphabet(Store& store, ProcId process);

// The actions at the leaves, through calls: the paper's ξ.
SetId leaf_actions(Store& store, ProcId process);

}  // namespace ssar
