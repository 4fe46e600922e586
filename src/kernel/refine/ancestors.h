#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <vector>

#include "base/limits.h"

namespace ssar {

// Those of `nodes` from which a seed can be reached, seeds included. `terms` is a Processes or a Formulas, whose
// graphs have cycles, so this searches backwards from the seeds.
template <typename Terms, typename Id, typename IsSeed>
absl::flat_hash_set<Id> ancestors(const Terms& terms, const std::vector<Id>& nodes, IsSeed is_seed, Budget& budget) {
  absl::flat_hash_set<Id> found;
  std::vector<Id> pending;
  for (const Id node : nodes) {
    budget.tick();
    if (is_seed(node) && found.insert(node).second) pending.push_back(node);
  }
  if (pending.empty()) return found;
  absl::flat_hash_map<Id, std::vector<Id>> parents;
  for (const Id node : nodes) {
    budget.tick();
    for (const Id child : terms.children(node)) parents[child].push_back(node);
  }
  while (!pending.empty()) {
    budget.tick();
    const Id node = pending.back();
    pending.pop_back();
    for (const Id parent : parents[node]) {
      if (found.insert(parent).second) pending.push_back(parent);
    }
  }
  return found;
}

}  // namespace ssar
