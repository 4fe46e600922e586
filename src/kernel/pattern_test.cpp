#include "kernel/pattern_test.h"

#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include "base/diagnostic.h"
#include "base/limits.h"

namespace ssar {
namespace {

struct ChoiceSearch {
  PatternTest& test;
  std::span<const RunningCalls> candidates;
  Budget& budget;
  std::size_t tried = 0;

  // The ways in which at most `room` more candidates, from `first` on, make the chosen calls pass.
  std::vector<PassingChoice> completions(const std::vector<std::string_view>& chosen, std::size_t first,
                                         std::size_t room) {
    constexpr std::size_t kMostChoices = 1'000'000;
    std::vector<PassingChoice> ways;
    for (std::size_t at = first, next_owner = first; at < candidates.size(); ++at) {
      budget.tick();
      if (++tried > kMostChoices)
        throw LimitReached(Limit::size, fmt::format("{} has over a million cases to list", test.text()));
      std::vector<std::string_view> calls = chosen;
      calls.insert(calls.end(), candidates[at].calls.begin(), candidates[at].calls.end());
      if (test.passes(calls, budget)) {
        ways.push_back({at});
      } else if (room > 1) {
        while (next_owner < candidates.size() && candidates[next_owner].owner <= candidates[at].owner) ++next_owner;
        std::vector<PassingChoice> others = completions(calls, next_owner, room - 1);
        if (!others.empty()) ways.push_back({at, std::move(others)});
      }
    }
    return ways;
  }
};

}  // namespace

std::vector<PassingChoice> passing_choices(PatternTest& test, std::span<const RunningCalls> candidates,
                                           Budget& budget) {
  try {
    return ChoiceSearch{test, candidates, budget}.completions({}, 0, test.patterns());
  } catch (const InputError& error) {
    // No run need reach those calls together, so it is not the user's error.
    throw LimitReached(Limit::size, fmt::format("the cases of {} must be listed beforehand, and one meets an error: {}",
                                                test.text(), error.what()));
  }
}

std::vector<PatternTest*> pattern_tests(const Formulas& formulas, FormulaId root) {
  std::vector<PatternTest*> tests;
  absl::flat_hash_set<const CallTest*> seen;
  for (const FormulaId part : formulas.has_tests() ? subformulas(formulas, root) : std::vector<FormulaId>{}) {
    if (formulas[part].is_call_test() && seen.insert(&formulas.test(part)).second)
      tests.push_back(&dynamic_cast<PatternTest&>(formulas.test(part)));
  }
  return tests;
}

}  // namespace ssar
