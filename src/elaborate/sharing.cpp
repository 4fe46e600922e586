#include "elaborate/sharing.h"

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>

#include "kernel/alphabet.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/reduce.h"
#include "kernel/refine/substitution.h"
#include "kernel/unfolded_equality.h"

namespace ssar {

std::vector<Step> take_shared_steps(const Processes& processes, std::vector<Step>& of_process,
                                    std::vector<Step>& of_formula) {
  std::erase_if(of_formula, [](const Step& step) { return step.replaces(); });
  auto first = of_process.end();
  for (; first != of_process.begin(); --first) {
    const Step& step = *std::prev(first);
    if (step.replaces()) continue;
    if (of_formula.empty() || of_formula.back().action != step.action ||
        !are_one_term(processes, of_formula.back().body, step.body)) {
      break;
    }
    of_formula.pop_back();
  }
  std::vector<Step> shared(first, of_process.end());
  of_process.erase(first, of_process.end());
  return shared;
}

void start_after_replacements(Loading& loading, Claim& claim) {
  std::vector<Step>& own = claim.own_steps;
  const auto end = std::find_if(own.rbegin(), own.rend(), [](const Step& step) { return step.replaces(); }).base();
  if (end == own.begin()) return;
  claim.base = refine_process(loading.store(), claim.base, {own.begin(), end}, loading.budget);
  claim.has_inner_refinement = true;
  own.erase(own.begin(), end);
}

void share_replacements(Loading& loading, Claim& claim) {
  if (!has_replacement(claim.own_steps)) return;
  Store& store = loading.store();
  std::vector<Step> substitutions = substitutions_among(claim.own_steps);
  try {
    require_legal_steps(store, claim.base, substitutions);
  } catch (const InputError&) {
    // A substitution has a meaning only once the old component is gone.
    return start_after_replacements(loading, claim);
  }
  std::vector<Step> replacements;
  std::span<const Step> later = substitutions;
  for (const auto row : rows_of_one_kind(claim.own_steps)) {
    if (!row.front().replaces()) {
      later = later.subspan(row.size());
      continue;
    }
    const Substitution bodies(store, later, loading.budget);
    for (const Step& step : row) {
      replacements.push_back(step);
      replacements.back().body = substitute(store, step.body, bodies, loading.budget);
    }
  }
  claim.steps.insert(claim.steps.begin(), replacements.begin(), replacements.end());
  claim.process = refine_process(store, claim.base, substitutions, loading.budget);
  claim.own_steps = std::move(substitutions);
}

SetId with_new_components(Loading& loading, const Claim& claim, SetId alphabet_of_process) {
  if (!has_replacement(claim.steps)) return alphabet_of_process;
  Store& store = loading.store();
  Actions& actions = store.actions;
  // With `tau` in it, `true*` passes over silent moves even where no level has any.
  SetId all = actions.unite(alphabet_of_process, actions.set({ActionId::tau}));
  ProcId process = claim.process;
  absl::flat_hash_set<ActionId> refined;
  for (const auto row : rows_of_one_kind(claim.steps)) {
    const ProcId before = std::exchange(process, refine_process(store, process, row, loading.budget));
    if (!row.front().replaces()) {
      for (const Step& step : row) refined.insert(step.action);
      continue;
    }
    const SetId added = actions.subtract(alphabet(store, process), alphabet(store, before));
    for (const ActionId action : actions.members(added)) {
      if (!refined.contains(action)) continue;
      const auto shows = [&](const Step& step) { return actions.contains(alphabet(store, step.body), action); };
      const auto culprit = std::ranges::find_if(row, shows);
      throw InputError((culprit == row.end() ? row.front() : *culprit).body_span,
                       fmt::format("the new component shows `{}`, which an earlier step of `{}` has refined away",
                                   actions.label(action), claim.name),
                       "replace the component first, or write it with the actions of the body");
    }
    all = actions.unite(all, added);
  }
  return all;
}

}  // namespace ssar
