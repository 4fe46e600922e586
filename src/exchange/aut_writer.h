#pragma once

#include <iosfwd>
#include <span>
#include <string>

#include "base/limits.h"
#include "kernel/action.h"
#include "space/graph.h"

namespace ssar {

// The Aldebaran format, which has no termination. Throws InputError, before it writes anything, if a visible action
// would read back as the silent one. `numbers`, if given, are the states' own, out of `state_count`.
void write_aut(std::ostream& out, const Graph& graph, const Actions& actions, const std::string& tau_label,
               Budget& budget, std::span<const std::uint64_t> numbers = {}, std::uint64_t state_count = 0);

}  // namespace ssar
