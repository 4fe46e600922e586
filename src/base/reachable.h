#pragma once

#include <absl/container/flat_hash_set.h>

#include <vector>

namespace ssar {

// Each node under `root` once, parents first and from left to right. `children` returns a vector of nodes.
template <typename Id, typename Children>
std::vector<Id> reachable(Id root, Children children) {
  std::vector<Id> order;
  absl::flat_hash_set<Id> seen;
  for (std::vector<Id> pending{root}; !pending.empty();) {
    const Id id = pending.back();
    pending.pop_back();
    if (!seen.insert(id).second) continue;
    order.push_back(id);
    const std::vector<Id> below = children(id);
    pending.insert(pending.end(), below.rbegin(), below.rend());
  }
  return order;
}

}  // namespace ssar
