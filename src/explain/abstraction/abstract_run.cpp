#include "explain/abstraction/abstract_run.h"

#include <algorithm>

#include "explain/abstraction/regions.h"

namespace ssar::abstraction {
namespace {

// Empty unless one region alone has the action.
std::string region_with(const std::vector<Region>& regions, const std::string& name) {
  const auto has_it = [&](const Region& region) { return region.actions.contains(name); };
  return std::ranges::count_if(regions, has_it) == 1 ? std::ranges::find_if(regions, has_it)->action : "";
}

// Where the text has no region, as in an imported process, the private moves that a component makes in a row are one.
void name_private_rows(const std::vector<std::string>& names, const Roles& roles, std::vector<MoveStory>& moves) {
  const auto is_free = [&](std::size_t at) {
    if (!roles.by_name.contains(names[at])) return false;  // only a renaming shows it
    const Role role = roles.of(names[at]);
    return moves[at].origin.empty() && moves[at].components.size() == 1 && !role.is_shared && !role.is_observed &&
           !role.is_relabelled;
  };
  for (std::size_t first = 0, end = 0; first < moves.size(); first = std::max(end, first + 1)) {
    for (end = first; end < moves.size() && is_free(end) && moves[end].components == moves[first].components;) ++end;
    if (end - first < 2) continue;
    const auto row = std::span(names).subspan(first, end - first);
    const std::string name = name_after({row.begin(), row.end()}, true);
    for (std::size_t at = first; at < end; ++at) moves[at].origin = name;
  }
}

}  // namespace
}  // namespace ssar::abstraction

namespace ssar {

void add_abstract_run(Specification& specification, ClaimResult& result, Budget& budget) {
  using namespace abstraction;
  const Claim& claim = *result.claim;
  std::vector<Move> run = result.trace.value().prefix;
  run.insert(run.end(), result.trace.value().loop.begin(), result.trace.value().loop.end());
  std::vector<MoveStory>& moves = result.story.moves;
  const bool is_flat = claim.steps.empty() && claim.own_steps.empty() && !claim.has_inner_refinement;
  if (!is_flat || result.levels.empty() || result.levels.front().rules.empty() || moves.size() != run.size()) return;
  const Actions& actions = specification.store.actions;
  const Roles roles = find_private_roles(specification.store, claim, budget);
  const Declaration* declaration = flat_declaration(specification, claim);
  std::vector<Region> regions;
  if (declaration != nullptr) regions = find_regions(specification, (*declaration->body)[0], roles, budget);
  std::vector<std::string> names;
  for (const Move& move : run) {
    budget.tick();
    moves[names.size()].origin = region_with(regions, actions[move.unhidden].name);
    names.push_back(actions[move.unhidden].name);
  }
  name_private_rows(names, roles, moves);
  if (std::ranges::all_of(moves, &std::string::empty, &MoveStory::origin)) return;
  for (std::size_t at = 0; at < run.size(); ++at) {
    if (moves[at].origin.empty()) moves[at].origin = actions.label(run[at].unhidden);
  }
}

}  // namespace ssar
