#pragma once

#include "carry/shorten.h"
#include "evidence/note.h"
#include "kernel/specification.h"

namespace ssar {

// Which bodies were cut, which were not, and what stopped each.
Note describe_shortening(const Specification& specification, const Shortening& shortening);

// The clause of a witness, and its places in brackets.
Phrase describe_witness(const Sources& sources, const Witness& witness);

}  // namespace ssar
