#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "carry/replacement/likeness.h"
#include "carry/replacement/signature.h"
#include "engine/equiv/refinement.h"

namespace ssar {

// Something that one of two components can do, alone, and the other cannot.
struct Difference {
  Likeness refutes = Likeness::bisimilar;
  bool of_new = true;
  std::optional<Violation::Kind> kind;  // none if only a formula tells them apart
  std::vector<ActionId> trace;          // visible; `idle` is termination
  std::vector<ActionId> refusal;
  std::string formula;  // that holds of the new one; empty if it is too long
};

// Compares two components. All pairs that differ only in their labels share the work, across claims too.
class ComponentComparison {
 public:
  ComponentComparison(Store& store, ProcId old_one, ProcId new_one, Budget& budget);

  // Set if a component has too many states alone. Then no likeness holds.
  const std::optional<std::string>& limit() const;
  bool holds(Likeness likeness);
  // For a likeness that does not hold. Nothing if they differ only in how many `tau` moves they take.
  std::optional<Difference> difference(Likeness likeness);
  // The same for two comparisons that share their work.
  std::shared_ptr<const void> identity() const { return shared_; }

 private:
  struct Shared;

  std::shared_ptr<Shared> compare(ProcId old_one, ProcId new_one);
  const std::optional<Violation>& violation(Likeness likeness);
  Difference relabelled(Likeness likeness, const Violation& found) const;

  Store& store_;
  Budget& budget_;
  PairSignature signature_;
  std::shared_ptr<Shared> shared_;
};

// What a comparison of components, or the lifting of a run, may spend. The states of a component alone are none of the
// system's, and it may have far more of them than its partners let it reach.
Limits limits_for_components(const Budget& of_claim);

}  // namespace ssar
