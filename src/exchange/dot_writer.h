#pragma once

#include <string>
#include <vector>

#include "kernel/action.h"
#include "space/graph.h"

namespace ssar {

// The initial state has an arrow, a terminated state two rings, and a deadlock a red fill. A state shows its entry in
// `state_labels`, or its number if that list is empty. Labels that are all numbers stand in circles too.
std::string to_dot(const Graph& graph, const Actions& actions, const std::vector<std::string>& state_labels = {});

}  // namespace ssar
