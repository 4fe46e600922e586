#include "explain/abstraction/abstract_run.h"

#include <algorithm>

#include "carry/transaction/inquiry.h"
#include "explain/abstraction/regions.h"

namespace ssar {
void add_abstract_run(Specification& specification, ClaimResult& result, Budget& budget) {
  const Claim& claim = *result.claim;
  const bool is_found_by_rule =
      !result.levels.empty() &&
      std::ranges::count(result.levels.back().rules, transaction::kRuleName, &AppliedRule::name) > 0;
  const Declaration* declaration = abstraction::flat_declaration(specification, claim);
  if (!is_found_by_rule || declaration == nullptr || result.story.moves.size() != result.trace.value().prefix.size())
    return;
  const std::vector<abstraction::Region> regions =
      abstraction::find_regions(specification, (*declaration->body)[0],
                                abstraction::find_private_roles(specification.store, claim, budget), budget);
  if (regions.empty()) return;
  const Actions& actions = specification.store.actions;
  for (std::size_t at = 0; at < result.story.moves.size(); ++at) {
    const Action& action = actions[result.trace.value().prefix[at].unhidden];
    std::vector<std::string> labels;
    for (const abstraction::Region& region : regions) {
      budget.tick();
      if (region.actions.contains(action.name)) labels.push_back(region.action);
    }
    result.story.moves[at].origin = labels.size() == 1 ? labels.front() : action.label;
  }
}

}  // namespace ssar
