#include "verify/with_data.h"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "kernel/claim_data.h"
#include "kernel/unfolded_formula.h"

namespace ssar::verify {

Claim claim_for_conditions(Store& store, const Claim& claim, std::size_t level, const std::string& kind) {
  const std::span<const Step> carried = std::span(claim.steps).subspan(level);
  if (find_call_test(store, claim)) {
    if (!carried.empty()) throw Rejected("no rule carries a verdict with `at` through a step");
    if (kind != "game" && kind != "linear") throw Rejected("evidence of this kind shows nothing of `at`");
  }
  if (!find_on_demand(store, claim)) return claim;
  const bool runs_components = claim.steps.empty() && (kind == "abstracted" || kind == "transactions");
  static const std::set<std::string> kOnPlainRules{"game", "linear", "deadlock", "relation", "invariant"};
  if (!kOnPlainRules.contains(kind) && !runs_components)
    throw Rejected("evidence of this kind needs a process that is spelt out");
  if (!claim.steps.empty() && std::ranges::all_of(claim.steps, &Step::replaces)) return claim;
  if (!carried.empty() && std::ranges::any_of(claim.steps, &Step::replaces))
    throw Rejected("no rule carries through both kinds of step in a process on demand");
  if (std::optional<Claim> summary = outlined(store, claim)) return std::move(*summary);
  if (!carried.empty())
    throw Rejected("the actions of the process are not all known, so no side condition can be checked");
  Claim formula_alone = claim;
  formula_alone.process = formula_alone.base = ProcId::stop;
  return formula_alone;
}

Claim claim_with_instances(Store& store, const Claim& claim, const nlohmann::json& instances, Verdict verdict,
                           Budget& budget) {
  UnfoldedFormula formula(store, claim.formula, budget);
  for (const nlohmann::json& number : as_list(instances))
    formula.body(formula.instances()[index_below(number, formula.instances().size())]);
  Claim result = claim;
  result.formula = formula.bound_for(verdict);
  return result;
}

}  // namespace ssar::verify
