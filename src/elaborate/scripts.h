#pragma once

#include "elaborate/program.h"

namespace ssar {

// Loads a CSPM script that is given directly: its assertions are the claims.
void load_script(Loading& loading, FileId file);

}  // namespace ssar
