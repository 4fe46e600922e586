#pragma once

#include "elaborate/formulas.h"
#include "elaborate/instance_maker.h"

namespace ssar {

// All that elaborating the formula of a claim needs, so that it can be done again for each check.
struct FormulaRecipe {
  const Node* text = nullptr;
  Frame frame;
  std::vector<Step> own_steps;  // that the process does not share
  // For its Subject:
  Claim claim;
  SetId alphabet = SetId::empty;
  std::vector<ActionId> refined;
  std::vector<ActionId> leaves;  // that a step with `?x` ranges over
  // For an invariant: the steps that it goes through, and then the actions that lead to the next state.
  std::vector<Step> later_steps;
  std::optional<SetId> invariant_over;
};

// `nu invariant . formula && [true]invariant`. The engines know it by that name.
FormulaId as_invariant(Store& store, FormulaId formula, SetId alphabet, Span span);

// The variable that stands for a formula whose instances are made on demand.
FormulaId formula_on_demand(Loading& loading, const std::string& name, FormulaRecipe recipe);

}  // namespace ssar
