#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/limits.h"
#include "kernel/specification.h"

namespace ssar::verify {

constexpr int kCertificateFormat = 1;

enum class Standing {
  verified,
  rejected,
  uncovered,   // the certificate says that it has no evidence for the claim
  unfinished,  // a limit ended the check
};

struct Finding {
  std::string claim;
  Standing standing = Standing::rejected;
  std::string reason;  // unless it is verified; else the rest say what was shown, and how
  Verdict verdict = Verdict::unknown;
  std::size_t level = 0;
  std::string kind;
  bool uninterrupted = false;  // the verdict does not cover all interleavings
};

// One finding for each claim that `only` names, in the order of the specification. If it names none, one for each
// claim, and then one for each entry whose claim the specification lacks. Each claim has the limits to itself.
// Throws Rejected for a text that is no certificate at all, and LimitReached if reading it takes too much.
std::vector<Finding> check_certificate(Specification& specification, std::string_view text, const Limits& limits,
                                       const std::vector<std::string>& only = {});

}  // namespace ssar::verify
