#include "elaborate/trial_run.h"

#include <algorithm>

#include "kernel/bad_value.h"

namespace ssar {
namespace {

// Breadth first. `on_error` gets each error with the run to it, and the search goes on without that state.
void try_runs(Loading& loading, ProcId process, std::size_t most_states,
              absl::FunctionRef<void(const InputError&, const std::vector<ActionId>&)> on_error) {
  constexpr std::size_t kTermsPerState = 100;
  struct Found {
    ProcId state;
    std::size_t parent;
    ActionId action;
  };
  Rules rules(loading.store(), loading.budget);
  const std::size_t most_terms = loading.store().processes.size() + kTermsPerState * most_states;
  std::vector<Found> found{{process, 0, ActionId::tau}};
  absl::flat_hash_set<ProcId> seen;
  for (std::size_t next = 0;
       next < std::min(found.size(), most_states) && loading.store().processes.size() < most_terms; ++next) {
    try {
      for (const TermMove& move : rules.moves(found[next].state)) {
        if (seen.insert(move.target).second) found.push_back({move.target, next, move.unhidden});
      }
    } catch (const InputError& error) {
      std::vector<ActionId> run;
      for (std::size_t at = next; at != 0; at = found[at].parent) run.push_back(found[at].action);
      std::ranges::reverse(run);
      on_error(error, run);
    } catch (const NotListed&) {
      return;
    }
  }
}

}  // namespace

void look_for_bad_value(Loading& loading, ProcId process) {
  constexpr std::size_t kMostStates = 2000;
  Processes& processes = loading.store().processes;
  if (!find_on_demand(processes, process)) return;
  // What a hole may do is not known, so each bad value counts.
  const std::vector<ProcId> terms = ListedTerms{processes}.under(process);
  if (std::ranges::any_of(terms, [&](ProcId term) { return processes[term].kind == ProcKind::hole; })) {
    for (const ProcId term : terms) {
      if (processes.is_on_demand(term)) unfold(loading.store(), term, loading.budget);
    }
    return;
  }
  try_runs(loading, process, kMostStates, [&](const InputError& error, const std::vector<ActionId>& run) {
    throw after_run(error.diagnostic(), loading.store().actions, run);
  });
}

bool learn_labels(Loading& loading, std::span<const ProcId> processes, std::size_t most_states, SeenLabels& seen) {
  SeenLabels fresh;
  loading.instances->collect_labels(&fresh);
  try {
    for (const ProcId process : processes) try_runs(loading, process, most_states, [](const auto&, const auto&) {});
  } catch (...) {
    loading.instances->collect_labels(nullptr);
    throw;
  }
  loading.instances->collect_labels(nullptr);
  for (auto& [leaf, labels] : fresh) seen[leaf].merge(labels);
  return !fresh.empty();
}

}  // namespace ssar
