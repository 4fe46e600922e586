#pragma once

#include <cstdint>
#include <vector>

#include "kernel/specification.h"
#include "space/state_space.h"

namespace ssar {

struct StateNumbers {
  std::vector<std::uint64_t> own;  // by state; empty if the states have no numbers of their own
  std::uint64_t count = 0;         // that the header of their file gives
};

// For the explored space of a process that is just an .aut file: the numbers that the file gives its states.
StateNumbers imported_numbers(const Specification& specification, ProcId process, StateSpace& space, Budget& budget);

}  // namespace ssar
