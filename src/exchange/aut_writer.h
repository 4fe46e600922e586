#pragma once

#include <iosfwd>
#include <string>

#include "base/limits.h"
#include "kernel/action.h"
#include "space/graph.h"

namespace ssar {

// The Aldebaran format, which has no termination. Throws InputError, before it writes anything, if a visible action
// would read back as the silent one.
void write_aut(std::ostream& out, const Graph& graph, const Actions& actions, const std::string& tau_label,
               Budget& budget);

}  // namespace ssar
