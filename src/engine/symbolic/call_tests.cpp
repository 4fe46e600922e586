#include "engine/symbolic/call_tests.h"

#include <absl/container/flat_hash_map.h>

#include "base/assertion.h"
#include "base/diagnostic.h"
#include "base/stack.h"
#include "kernel/on_demand.h"

namespace ssar::symbolic {
namespace {

class PassingStates {
 public:
  PassingStates(Store& store, const Explored& explored, PatternTest& test)
      : explored_(explored), diagrams_(explored.system->diagrams()), rules_(store, diagrams_.budget()), test_(test) {}

  // Those of a node that pass together with the calls that were chosen above it.
  Node below(Level level, Node node, std::uint32_t chosen) {
    if (level == 0) return kEmpty;
    if (const Node known = found_.find({node, chosen}); known != Memo::kUnknown) return known;
    guard_stack();
    const std::size_t first = diagrams_.begin();
    for (const Arc arc : diagrams_.arcs(node)) {
      const std::uint32_t more = with_calls_of(chosen, term_of(level, arc.value));
      if (more == kPasses) {
        diagrams_.add(arc.value, arc.child);
        continue;
      }
      const Node without = below(level - 1, arc.child, chosen);
      diagrams_.add(arc.value, more == chosen ? without : diagrams_.unite(without, below(level - 1, arc.child, more)));
    }
    return diagrams_.remember(found_, {node, chosen}, diagrams_.finish(first));
  }

 private:
  static constexpr std::uint32_t kPasses = UINT32_MAX;
  struct Choice {
    std::vector<std::string_view> calls;
    std::size_t components = 0;
  };

  ProcId term_of(Level level, Value value) const {
    return explored_.network.leaves[explored_.system->model().leaves[level - 1]].table->states[value].term;
  }

  // The same choice if the state adds nothing, or if a choice with it could not be completed.
  std::uint32_t with_calls_of(std::uint32_t chosen, ProcId state) {
    const auto [own, is_new] = calls_.try_emplace(state);
    if (is_new) {
      add_running_calls(rules_, state, own->second);
      std::erase_if(own->second, [&](std::string_view call) { return !test_.may_match(call); });
    }
    if (own->second.empty()) return chosen;
    if (const auto known = extended_.find(std::pair(chosen, state)); known != extended_.end()) return known->second;
    Choice longer{choices_[chosen].calls, choices_[chosen].components + 1};
    longer.calls.insert(longer.calls.end(), own->second.begin(), own->second.end());
    std::uint32_t result = test_.passes(longer.calls, diagrams_.budget()) ? kPasses : chosen;
    if (result != kPasses && longer.components < test_.patterns()) {
      result = static_cast<std::uint32_t>(choices_.size());
      choices_.push_back(std::move(longer));
    }
    return extended_[std::pair(chosen, state)] = result;
  }

  const Explored& explored_;
  Diagrams& diagrams_;
  Rules rules_;
  PatternTest& test_;
  Memo found_;
  std::vector<Choice> choices_ = std::vector<Choice>(1);
  absl::flat_hash_map<ProcId, std::vector<std::string_view>> calls_;
  absl::flat_hash_map<std::pair<std::uint32_t, ProcId>, std::uint32_t> extended_;
};

}  // namespace

Set states_passing(Store& store, const Explored& explored, PatternTest& test) {
  SSAR_ASSERT(explored.network.groups.size() == 1, "a test of calls has met a network with children");
  System& system = *explored.system;
  try {
    return {system.diagrams(),
            PassingStates(store, explored, test).below(system.relations().height(), system.reachable().node(), 0)};
  } catch (const InputError& error) {
    // The formula may never ask about that state.
    throw LimitReached(Limit::size, "the symbolic engine tries each `at` on all states, and in one of them " +
                                        error.diagnostic().message + "; try --engine local");
  }
}

}  // namespace ssar::symbolic
