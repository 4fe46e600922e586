#pragma once

#include <vector>

#include "cspm/tree.h"
#include "kernel/claim.h"
#include "syntax/tree.h"

namespace ssar::cspm {

// Adds a resolved script to `outline`, as far as editors and reports need it: its declarations, each with a flat list
// of the names that it binds and uses. A channel is an action. `claims` are the headings of the assertions.
void add_outline(ssar::Program& outline, const Forest& forest, const std::vector<Declaration*>& script,
                 const std::vector<Claim>& claims, const Sources& sources);

}  // namespace ssar::cspm
