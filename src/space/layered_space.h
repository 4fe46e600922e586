#pragma once

#include <memory>

#include "space/state_space.h"

namespace ssar {

// For a process in which one of CSP's operators stands around a wide network. To the compiled network that would be one
// leaf, run by the plain rules. Here each operand is a space of its own, and only the few operators above them are
// interpreted. Nothing for any other process.
std::unique_ptr<StateSpace> make_layered_space(Store& store, ProcId process, Budget& budget);

}  // namespace ssar
