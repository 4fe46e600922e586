#pragma once

#include "elaborate/program.h"

namespace ssar {

// Fills the specification with the ground claims of a resolved program, or with the term that the options ask for.
void elaborate_program(Loading& loading);

}  // namespace ssar
