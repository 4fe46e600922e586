#include "kernel/claim_data.h"

#include <algorithm>

#include "kernel/on_demand.h"

namespace ssar {
namespace {

template <typename AnyClaim>
auto processes_of_claim(AnyClaim& claim) {
  std::vector places{&claim.process, &claim.base, &claim.other, &claim.other_base};
  for (auto& step : claim.steps) {
    if (step.replaces()) places.push_back(&step.body);
  }
  return places;
}

}  // namespace

std::optional<FormulaId> find_call_test(const Store& store, const Claim& claim) {
  if (!store.formulas.has_tests()) return std::nullopt;
  std::vector<FormulaId> roots{claim.formula};
  for (const Fairness& fairness : claim.fairness) roots.insert(roots.end(), {fairness.trigger, fairness.response});
  for (const FormulaId root : roots) {
    const std::vector<FormulaId> parts = subformulas(store.formulas, root);
    const auto found = std::ranges::find_if(parts, [&](FormulaId part) { return store.formulas[part].is_call_test(); });
    if (found != parts.end()) return *found;
  }
  return std::nullopt;
}

std::optional<ProcId> find_on_demand(const Store& store, const Claim& claim) {
  if (!store.processes.has_makers()) return std::nullopt;
  for (const ProcId* process : processes_of_claim(claim)) {
    if (const std::optional<ProcId> found = find_on_demand(store.processes, *process)) return found;
  }
  return std::nullopt;
}

std::optional<Claim> outlined(Store& store, const Claim& claim) {
  Claim result = claim;
  for (ProcId* process : processes_of_claim(result)) {
    if (!has_whole_outline(store, *process)) return std::nullopt;
    *process = outline(store, *process);
  }
  return result;
}

}  // namespace ssar
