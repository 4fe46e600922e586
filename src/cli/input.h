#pragma once

#include <functional>

#include "cli/command.h"
#include "elaborate/load.h"

namespace ssar {

// --max-states, --max-memory, --timeout and --threads, with Ctrl-C and the progress line.
Limits limits_from(const Arguments& arguments);

// Those limits, --set, --only, --tau and --proc.
LoadOptions load_options_from(const Arguments& arguments);

void print_diagnostics(const Sources& sources, const Diagnostics& diagnostics);

// Loads the first file and prints its diagnostics. Unless they hold an error, runs `work`, and prints an InputError
// from it with its source line.
Exit with_specification(const Arguments& arguments, const std::function<Exit(Specification&)>& work);

// The one of `claims` that --only names, or the only one there is. Throws InputError.
const Claim& chosen_claim(const Arguments& arguments, const std::vector<Claim>& claims);

// The value of --level, or the last level of the claim.
std::size_t chosen_level(const Arguments& arguments, const Claim& claim);

// Refuses a --output or --certificate that would replace one of the specification's own files.
void protect_sources(const Arguments& arguments, const Sources& sources);

}  // namespace ssar
