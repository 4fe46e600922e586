#pragma once

#include <stdexcept>
#include <string>

namespace ssar {

[[noreturn, gnu::cold, gnu::noinline]] inline void fail_assertion(const std::string& what, const std::string& file,
                                                                  int line) {
  const std::string name = file.substr(file.rfind('/') + 1);
  throw std::logic_error(what + " (" + name + ":" + std::to_string(line) + ")");
}

}  // namespace ssar

// An invariant of ssar itself, checked in every build: a verdict that rests on a broken one is worth nothing. A failure
// is an internal error, exit code 4. `what` says what went wrong, and is evaluated only then.
#define SSAR_ASSERT(condition, what) ((condition) ? void() : SSAR_FAIL(what))

// For a place that must not be reached.
#define SSAR_FAIL(what) ::ssar::fail_assertion(what, __FILE__, __LINE__)
