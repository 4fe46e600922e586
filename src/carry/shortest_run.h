#pragma once

#include <cstdint>
#include <vector>

#include "evidence/trace.h"
#include "kernel/refine/body.h"
#include "kernel/refine/substitution.h"

namespace ssar {

// The most actions that a lifted run has.
inline constexpr std::size_t kLongestTrace = 100'000;

// The first shortest complete run of each body.
class ShortestRuns {
 public:
  explicit ShortestRuns(const Processes& processes) : processes_(processes), lengths_(processes) {}

  std::uint64_t length(ProcId body) { return lengths_.of(body); }
  // The run, or its first `most` actions.
  std::vector<ActionId> run(ProcId body, std::size_t most);

 private:
  const Processes& processes_;
  RunLengths lengths_;
};

// Puts the first shortest complete run of its composed body in the place of each refined action, hidden if the action
// was. Past 100,000 actions the run is cut.
Trace lift_trace(Store& store, const Trace& trace, std::span<const Step> steps);
// The same, with the bodies given.
Trace lift_trace(const Store& store, const Trace& trace, const Substitution& substitution);

}  // namespace ssar
