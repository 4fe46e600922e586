#pragma once

#include "carry/shorten.h"
#include "evidence/note.h"
#include "kernel/specification.h"

namespace ssar {

// The title of the note, if something was cut.
inline constexpr std::string_view kBodiesCutTitle = "Bodies cut down, with the same verdict on all interleavings";

// Which bodies were cut, which were not, and what stopped each.
Note describe_shortening(const Specification& specification, const Shortening& shortening);

// The clause of a witness, and its places in brackets.
std::string describe_witness(const Sources& sources, const Witness& witness);

}  // namespace ssar
