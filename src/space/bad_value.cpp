#include "space/bad_value.h"

#include "kernel/bad_value.h"
#include "space/search.h"

namespace ssar {

// One of the processes may be infinite and have no error, so they take turns, with more states each round.
void rethrow_with_run(const InputError& error, Store& store, std::span<const ProcId> processes,
                      std::span<const FormulaId> tests, const Limits& limits) {
  constexpr std::uint64_t kFirstStates = 1U << 14U;
  std::vector<ProcId> left(processes.begin(), processes.end());
  std::erase(left, ProcId::done);
  if (!store.processes.has_makers() && tests.empty()) left.clear();
  Limits share = limits;
  for (std::uint64_t states = kFirstStates; !left.empty(); states *= 8) {
    share.max_states = left.size() == 1 ? limits.max_states : std::min(states, limits.max_states);
    std::erase_if(left, [&](ProcId process) {
      std::optional<BadValue> found;
      try {
        Budget budget(share);
        const std::unique_ptr<StateSpace> space = make_state_space(store, process, budget);
        found = find_bad_value(*space, [&](StateId state) {
          for (const FormulaId test : tests) {
            if (store.formula_places.find(test).contains(error.diagnostic().span) || tests.size() == 1)
              space->passes(state, store.formulas.test(test));
          }
        });
      } catch (const LimitReached& limit) {
        return limit.limit() != Limit::states || share.max_states == limits.max_states;
      }
      if (!found) return true;
      std::vector<ActionId> run;
      run.reserve(found->trace.prefix.size());
      for (const Move& move : found->trace.prefix) run.push_back(move.unhidden);
      throw after_run(found->error, store.actions, run);
    });
  }
  throw error;
}

}  // namespace ssar
