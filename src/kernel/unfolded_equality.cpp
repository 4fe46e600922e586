#include "kernel/unfolded_equality.h"

#include <absl/container/flat_hash_set.h>

#include "kernel/on_demand.h"

namespace ssar {

bool are_one_term(const Processes& processes, ProcId one, ProcId other) {
  absl::flat_hash_set<std::pair<ProcId, ProcId>> seen;
  for (std::vector pending{std::pair(one, other)}; !pending.empty();) {
    const auto [left, right] = pending.back();
    pending.pop_back();
    if (left == right || !seen.emplace(left, right).second) continue;
    const std::vector<ProcId> lefts = ListedTerms{processes}.children(left);
    const std::vector<ProcId> rights = ListedTerms{processes}.children(right);
    const Proc node = processes[left];
    if (node.kind != processes[right].kind || lefts.empty() || lefts.size() != rights.size()) return false;
    if (node.op().operands > 0 && node.detail != processes[right].detail) return false;
    for (std::size_t at = 0; at < lefts.size(); ++at) pending.emplace_back(lefts[at], rights[at]);
  }
  return true;
}

}  // namespace ssar
