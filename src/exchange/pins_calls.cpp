#include "exchange/pins_calls.h"

#include <fmt/core.h>

#include <map>

#include "base/diagnostic.h"
#include "kernel/on_demand.h"

namespace ssar {
namespace {

class CallConditions {
 public:
  CallConditions(PatternTest& test, Budget& budget, AddCondition add) : test_(test), budget_(budget), add_(add) {}

  void classify(Store& store, const network::Network& network) {
    Rules rules(store, budget_);
    for (network::LeafId leaf = 0; leaf < network.leaves.size(); ++leaf) {
      std::map<Calls, pins::Numbers> states_at;
      const auto& states = network.leaves[leaf].table->states;
      for (pins::Number state = 0; state < states.size(); ++state) {
        budget_.tick();
        Calls calls;
        add_running_calls(rules, states[state].term, calls);
        std::erase_if(calls, [&](std::string_view call) { return !test_.may_match(call); });
        if (!calls.empty()) states_at.try_emplace(calls, 1, slot_of(leaf)).first->second.push_back(state);
      }
      for (auto& [calls, operands] : states_at) {
        classes_.push_back({leaf, calls, add_(pins::Condition::is_in, std::move(operands))});
      }
    }
  }

  // The ways in which at most `room` more components, from class `first` on, make the chosen calls pass.
  pins::Numbers completions(const std::vector<std::string_view>& chosen, std::size_t first, std::size_t room) {
    constexpr std::size_t kMostChoices = 1'000'000;
    pins::Numbers ways;
    for (std::size_t at = first, next_leaf = first; at < classes_.size(); ++at) {
      budget_.tick();
      if (++choices_ > kMostChoices) {
        throw LimitReached(Limit::size, fmt::format("{} has over a million cases to list for LTSmin", test_.text()));
      }
      const Class& own = classes_[at];
      Calls calls = chosen;
      calls.insert(calls.end(), own.calls.begin(), own.calls.end());
      if (test_.passes(calls, budget_)) {
        ways.push_back(own.condition);
      } else if (room > 1) {
        while (next_leaf < classes_.size() && classes_[next_leaf].leaf <= own.leaf) ++next_leaf;
        pins::Numbers rest = completions(calls, next_leaf, room - 1);
        if (rest.empty()) continue;
        ways.push_back(add_(pins::Condition::all, {own.condition, add_(pins::Condition::any, std::move(rest))}));
      }
    }
    return ways;
  }

 private:
  using Calls = std::vector<std::string_view>;
  // The states of one leaf that are at the same calls.
  struct Class {
    network::LeafId leaf;
    Calls calls;
    pins::Number condition;
  };

  PatternTest& test_;
  Budget& budget_;
  AddCondition add_;
  std::vector<Class> classes_;  // in order of leaf
  std::size_t choices_ = 0;
};

}  // namespace

pins::Number add_call_test(Store& store, const network::Network& network, PatternTest& test, Budget& budget,
                           AddCondition add) {
  try {
    CallConditions conditions(test, budget, add);
    conditions.classify(store, network);
    return add(pins::Condition::any, conditions.completions({}, 0, test.patterns()));
  } catch (const InputError& error) {
    // No run need reach those calls together, so it is not the user's error.
    throw LimitReached(Limit::size,
                       fmt::format("LTSmin needs the cases of {} listed beforehand, and one meets an error: {}",
                                   test.text(), error.what()));
  }
}

}  // namespace ssar
