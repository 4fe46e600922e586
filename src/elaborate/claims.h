#pragma once

#include "elaborate/formula_maker.h"
#include "elaborate/processes.h"

namespace ssar {

// All that the declaration says before it is elaborated.
Claim heading_of(const Declaration& declaration);

// Turns resolved claims into ground ones, which share their instances. After an exception it must not be used again.
class ClaimElaborator {
 public:
  // Loading::instances must be the same for all its work.
  ClaimElaborator(Loading& loading, Evaluator& values)
      : loading_(loading),
        store_(loading.store()),
        values_(values),
        processes_(loading, values),
        steps_(processes_.steps()) {}

  ProcId term(const Node& process) { return processes_.elaborate(process, {}).term; }
  Claim claim(const Declaration& declaration);

 private:
  // A side of a claim, without its outermost substitutions.
  struct Side {
    const Node* core = nullptr;
    Frame frame;
    std::vector<Step> steps;
    LeafSource leaves;  // that a step with `?x` ranges over
  };

  Side peel(const Node& whole, LeafSource leaves = {});
  const Node* fill(Claim& claim, const Node& node);
  const Node* add_other(Claim& claim, const Node& node);
  void add_formula(Claim& claim, const Node& node, const Side& side, std::vector<ActionId> refined);
  void add_fairness(Claim& claim, const Node& assumptions, Subject& subject, FormulaElaborator& formulas);
  Fairness fairness(const Node& node, Frame& frame, Subject& subject, FormulaElaborator& formulas);
  void apply_shared_steps(Claim& claim);
  Assertion assertion(const Node& node, Claim& sequent);

  Loading& loading_;
  Store& store_;
  Evaluator& values_;
  ProcessElaborator processes_;
  StepElaborator& steps_;
  absl::flat_hash_map<ProcId, SetId> alphabets_;
  bool may_be_on_demand_ = false;  // the formula
};

}  // namespace ssar
