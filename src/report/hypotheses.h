#pragma once

#include <string>
#include <vector>

#include "report/passages.h"

namespace ssar {

// One condition, over all the substitutions of a named step.
struct Hypothesis {
  const Condition* example = nullptr;  // the first that stops a verdict, else the first that is not met, else any
  std::size_t unmet = 0;
  bool blocks_holds = false;
  bool blocks_fails = false;

  bool blocks() const { return blocks_holds || blocks_fails; }
  // "stops both verdicts", "needed by Theorem 1". May be empty.
  std::string bearing() const;
};

struct StepReview {
  const Step* first = nullptr;
  std::size_t substitutions = 0;
  bool is_shared = true;
  bool carries_holds = true;
  bool carries_fails = true;
  std::vector<int> theorems;  // those that every substitution meets
  Citation citation;
  std::vector<Hypothesis> hypotheses;  // those that stop a verdict, then the others that are not met, then the rest

  bool carries(Verdict verdict) const { return verdict == Verdict::holds ? carries_holds : carries_fails; }
  // "step Refund (2 substitutions)".
  std::string title() const;
  // "carries `holds` and `fails`, and meets Theorem 1".
  std::string outcome() const;
  // Its bearing, and in how many substitutions it is not met, unless in all or none.
  std::string remark(const Hypothesis& hypothesis) const;
};

struct StepReviews {
  std::vector<StepReview> shown;
  std::size_t left_out = 0;
};

// The unshared steps, then the shared ones. Of more than `most`, those that stop the expected verdict are kept first.
StepReviews review_named_steps(const ClaimResult& result, std::size_t most);

}  // namespace ssar
