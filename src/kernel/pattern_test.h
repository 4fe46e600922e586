#pragma once

#include <span>
#include <string_view>
#include <vector>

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

// Calls that are running together. Those of one owner exclude each other.
struct RunningCalls {
  std::size_t owner = 0;
  std::vector<std::string_view> calls;
};

// The candidate of this number, with any one of `others`, or alone if there are none.
struct PassingChoice {
  std::size_t candidate = 0;
  std::vector<PassingChoice> others;
};

// The ways to pass the test, for those who must have it written out. The candidates are in order of owner. It tries
// each choice of as many as the test has patterns, and throws LimitReached if those are too many, or one meets a bad
// value.
std::vector<PassingChoice> passing_choices(PatternTest& test, std::span<const RunningCalls> candidates, Budget& budget);

// The tests under a formula, each once.
std::vector<PatternTest*> pattern_tests(const Formulas& formulas, FormulaId root);

}  // namespace ssar
