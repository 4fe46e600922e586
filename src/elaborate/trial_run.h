#pragma once

#include <span>

#include "elaborate/instance_maker.h"

// Short searches while a claim is loaded, on the plain rules.
namespace ssar {

// Throws the error of a bad value that a short run meets, with that run. One that lies deeper is left to the check.
void look_for_bad_value(Loading& loading, ProcId process);

// Adds the labels that runs offer where the outline is open, and says whether there were new ones. The sets of the
// operators lack those, so these runs may not be real: they only say what to elaborate the claim with next.
bool learn_labels(Loading& loading, std::span<const ProcId> processes, std::size_t most_states, SeenLabels& seen);

}  // namespace ssar
