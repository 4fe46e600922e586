#pragma once

#include <functional>
#include <string>
#include <vector>

#include "compare/changes.h"
#include "kernel/specification.h"

namespace ssar {

// One state of a specification. A claim that a limit stopped before it was ground is in `claims`, but not in the
// specification's.
struct Revision {
  const Specification& specification;
  std::vector<const Claim*> claims;
  std::function<ClaimResult(const Claim&)> review;
  std::function<ClaimResult(const Claim&)> check;
};

// `before` is null for a file that is new. `only` names the claims to compare, or none for all.
FileChanges compare_revisions(const Revision* before, const Revision& after, const std::vector<std::string>& only);

}  // namespace ssar
