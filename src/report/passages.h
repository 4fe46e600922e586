#pragma once

#include <set>
#include <string>
#include <vector>

#include "evidence/result.h"

namespace ssar {

// The substitutions [begin, end) of a list of steps.
struct StepRange {
  std::size_t begin = 0;
  std::size_t end = 0;

  std::size_t size() const { return end - begin; }
};

// One range for each use of a named step, and for each bracket.
std::vector<StepRange> named_ranges(const std::vector<Step>& steps);

// The theorems and rules that carry a verdict through some substitutions.
class Citation {
 public:
  void add(const StepAnalysis& step, Verdict verdict);
  void add(const std::string& rule);
  void add(const Citation& other);

  bool empty() const { return theorems_.empty() && rules_.empty(); }
  bool cites(int theorem) const { return theorems_.contains(theorem); }
  // "Theorems 1 and 3", "the deadlock rule".
  std::string text() const;
  // "Thm 1,3", "deadlock rule".
  std::string brief() const;

 private:
  std::set<int> theorems_;
  std::vector<std::string> rules_;
};

// In the order in which one outweighs another, where one cell of a table stands for several.
enum class Fate {
  carried,
  shortened,  // applied to the process alone, and adds no state to the check
  explored,   // applied to the process alone, and adds states
  direct,     // --direct left the analysis unused
  rechecked,  // a later level was checked
  open,       // nothing is known past it
};

// What became of the verdict along one named step, or along the part of it on one side of a checked level.
struct Passage {
  const Step* first = nullptr;
  StepRange range;
  StepRange whole;  // of the named step
  Fate fate = Fate::open;
  Verdict verdict = Verdict::unknown;  // of the last level checked before it
  Citation citation;
  const Condition* obstacle = nullptr;  // the first that stops that verdict
  bool is_shared = true;
};

// The unshared steps, then the shared ones. For a review, the verdict to carry is the expected one.
std::vector<Passage> passages_of(const ClaimResult& result, bool is_review = false);

// What a step does that the formula does not share.
const char* unshared_outcome(bool adds_no_state);

// The checked levels that led to the verdict: all but that of --confirm.
std::vector<CheckedLevel> deciding_levels(const ClaimResult& result);

}  // namespace ssar
