#pragma once

#include <absl/container/flat_hash_set.h>

#include "base/limits.h"

namespace ssar {

// One state can have exponentially many successors, so the limit on states cannot wait until they are numbered. Call
// this whenever the list of its moves has doubled. For any thread, as it leaves the budget alone.
template <typename TargetOf>
void refuse_too_many_targets(const Budget& budget, std::size_t moves, TargetOf target_of) {
  // A list that is being made has some targets that the finished one lacks, and a short one costs little.
  constexpr std::uint64_t kSlack = 4;
  constexpr std::size_t kFewMoves = std::size_t{1} << 16U;
  const std::uint64_t most = budget.limits().max_states;
  if (moves < kFewMoves || moves / kSlack <= most) return;
  absl::flat_hash_set<decltype(target_of(0))> targets;
  for (std::size_t move = 0; move < moves; ++move) {
    targets.insert(target_of(move));
    if (targets.size() / kSlack > most) Budget(budget).add_states(targets.size());
  }
}

}  // namespace ssar
