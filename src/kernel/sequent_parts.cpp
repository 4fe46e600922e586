#include "kernel/sequent_parts.h"

#include <algorithm>

namespace ssar::sequent {

std::vector<Assertion> assertions_of(const Claim& claim) {
  std::vector<Assertion> all = claim.assumptions;
  all.insert(all.end(), claim.conclusions.begin(), claim.conclusions.end());
  return all;
}

Parts parts_of(const Store& store, std::span<const Claim* const> claims) {
  Parts parts;
  for (const Claim* claim : claims) {
    for (const Assertion& assertion : assertions_of(*claim)) {
      std::ranges::copy(subterms(store.processes, assertion.process), std::back_inserter(parts.terms));
      std::ranges::copy(subformulas(store.formulas, assertion.formula), std::back_inserter(parts.formulas));
    }
  }
  return parts;
}

std::vector<ProcId> holes_of(const Store& store, const Claim& claim) {
  std::vector<ProcId> holes;
  for (const ProcId term : parts_of(store, std::array{&claim}).terms) {
    if (store.processes[term].kind == ProcKind::hole && std::ranges::count(holes, term) == 0) holes.push_back(term);
  }
  return holes;
}

}  // namespace ssar::sequent
