#pragma once

#include <optional>

#include "base/limits.h"
#include "evidence/note.h"
#include "evidence/trace.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar {

// Turns a run that shows the verdict of a level into one of the last level, through steps that carry that verdict.
// Nothing if there is no room to find the moves of a new component; a note then has the run as it was.
std::optional<Trace> lift_run(Store& store, const Claim& claim, std::size_t level, const Trace& run, Verdict verdict,
                              std::vector<Note>& notes, const Budget& of_claim);

}  // namespace ssar
