#pragma once

#include "elaborate/program.h"

namespace ssar {

// The process with each call on demand that stands for components spelt out, down to those components, so that `:=`
// finds them. A file without `:=` has no need of it, and gets the process back.
ProcId with_listed_network(Loading& loading, ProcId process);

}  // namespace ssar
