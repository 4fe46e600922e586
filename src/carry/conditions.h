#pragma once

#include <optional>
#include <string>
#include <vector>

#include "carry/formula_index.h"
#include "evidence/conditions.h"

namespace ssar {

// The side conditions of docs/theory.md for one step, on the level that the indexes stand at. Each is named after
// the condition that it checks, and blocks no verdict yet: the rules decide that.
class StepConditions {
 public:
  StepConditions(Store& store, const ProcessIndex& process, const Step& step, const BodyShape& body, Budget& budget)
      : store_(store), process_(process), step_(step), body_(body), budget_(budget) {}

  Condition fresh() const;
  Condition uncaptured() const;
  Condition unambiguous() const;
  Condition outside_sets() const;
  Condition distinct_or_unsynchronised() const;
  Condition keeps_partners() const;
  Condition finite_body() const;
  Condition alphabet_disjoint() const;
  Condition synchronisation_disjoint() const;
  Condition uniquely_synchronised() const;
  Condition formula_disjoint(const FormulaIndex& formula) const;
  Condition formula_synchronised(const FormulaIndex& formula) const;

  // These three say what they block, as that depends on the action at fault. Without a formula they block nothing.
  Condition undisturbed(const FormulaIndex* formula) const;
  Condition first_actions_unobserved(const FormulaIndex& formula) const;
  Condition visible(const FormulaIndex& formula) const;

 private:
  Modalities observers(const FormulaIndex& formula, ActionId action) const;
  const std::string& label(ActionId action) const { return store_.actions.label(action); }
  const char* kind_of_set(ProcId operation) const;
  std::string is_in_body(ActionId action) const;
  Witness shared_with_process(ActionId action) const;
  Witness in_body(ActionId action, std::string message, Span other_place) const;
  Span place(ProcId term) const { return process_.graph().place(term); }

  Store& store_;
  const ProcessIndex& process_;
  const Step& step_;
  const BodyShape& body_;
  Budget& budget_;
};

// The hypotheses of the three theorems that no step changes.
std::vector<Condition> lasting_conditions(const Store& store, const ProcessGraph& process);
Condition guarded_formula(const Store& store, const FormulaIndex& formula);
Condition no_box(const FormulaIndex& formula);
Condition no_diamond(const FormulaIndex& formula);

}  // namespace ssar
