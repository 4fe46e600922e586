#pragma once

#include <string_view>

#include "kernel/formula.h"

namespace ssar {

// A test that asks for some calls to be there, and never for one to be absent. So an engine can find the states that
// pass from a few components at a time.
class PatternTest : public CallTest {
 public:
  // Among any calls that pass, this many do.
  virtual std::size_t patterns() const = 0;
  // False for a call that makes no difference to it.
  virtual bool may_match(std::string_view call) = 0;
};

}  // namespace ssar
