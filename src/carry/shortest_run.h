#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <vector>

#include "evidence/trace.h"
#include "kernel/refine/substitution.h"

namespace ssar {

// The most actions that a lifted run has.
inline constexpr std::size_t kLongestTrace = 100'000;

// The first shortest complete run of each body.
class ShortestRuns {
 public:
  explicit ShortestRuns(const Processes& processes) : processes_(processes) {}

  // Stops growing far beyond any trace, as a chain of steps can double it each time.
  std::uint64_t length(ProcId body);
  // The run, or its first `most` actions.
  std::vector<ActionId> run(ProcId body, std::size_t most);

 private:
  const Processes& processes_;
  absl::flat_hash_map<ProcId, std::uint64_t> lengths_;
};

// Puts the first shortest complete run of its composed body in the place of each refined action, hidden if the action
// was. Past 100,000 actions the run is cut.
Trace lift_trace(Store& store, const Trace& trace, std::span<const Step> steps);
// The same, with the bodies given.
Trace lift_trace(const Store& store, const Trace& trace, const Substitution& substitution);

}  // namespace ssar
