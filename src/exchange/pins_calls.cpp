#include "exchange/pins_calls.h"

#include <map>

#include "kernel/on_demand.h"

namespace ssar {
namespace {

pins::Number add_choices(std::span<const PassingChoice> choices, const pins::Numbers& conditions, AddCondition add) {
  pins::Numbers ways;
  for (const PassingChoice& choice : choices) {
    const pins::Number own = conditions[choice.candidate];
    ways.push_back(
        choice.others.empty() ? own : add(pins::Condition::all, {own, add_choices(choice.others, conditions, add)}));
  }
  return add(pins::Condition::any, std::move(ways));
}

}  // namespace

// A candidate is the states of one leaf that are at the same calls.
pins::Number add_call_test(Store& store, const network::Network& network, PatternTest& test, Budget& budget,
                           AddCondition add) {
  Rules rules(store, budget);
  std::vector<RunningCalls> candidates;
  pins::Numbers conditions;
  for (network::LeafId leaf = 0; leaf < network.leaves.size(); ++leaf) {
    std::map<std::vector<std::string_view>, pins::Numbers> states_at;
    const auto& states = network.leaves[leaf].table->states;
    for (pins::Number state = 0; state < states.size(); ++state) {
      budget.tick();
      std::vector<std::string_view> calls;
      add_running_calls(rules, states[state].term, calls);
      std::erase_if(calls, [&](std::string_view call) { return !test.may_match(call); });
      if (!calls.empty()) states_at.try_emplace(calls, 1, slot_of(leaf)).first->second.push_back(state);
    }
    for (auto& [calls, operands] : states_at) {
      candidates.push_back({leaf, calls});
      conditions.push_back(add(pins::Condition::is_in, std::move(operands)));
    }
  }
  return add_choices(passing_choices(test, candidates, budget), conditions, add);
}

}  // namespace ssar
