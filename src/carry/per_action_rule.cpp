#include "carry/judging.h"
#include "carry/registry.h"

namespace ssar {
namespace {

// The per-action rule of docs/theory.md, and on top of it the three theorems of the paper.
class PerActionJudge {
 public:
  PerActionJudge(Store& store, const Claim& claim, Budget& budget)
      : store_(store),
        budget_(budget),
        process_(store, claim.process, claim.process_span, budget),
        lasting_(lasting_conditions(store, process_.graph())),
        formula_(store, claim.formula, claim.formula_span, process_, budget) {}

  std::vector<StepAnalysis> judge(const std::vector<Step>& steps, Analysis& analysis) {
    const auto judge_step = [&](const Step& step, const BodyShape& body, const StepConditions& conditions) {
      analysis.uninterrupted |= body.has_sequence() && formula_.labelled(step.action).any();
      return by_actions(step, body, conditions);
    };
    return judge_chain(store_, process_, steps, budget_, judge_step, &formula_);
  }

 private:
  // Holds needs the actions of diamonds kept and those of boxes genuine; fails needs the reverse.
  StepAnalysis by_actions(const Step& step, const BodyShape& body, const StepConditions& conditions) const {
    const Modalities refined = formula_.labelled(step.action);
    const bool in_box = refined.box.has_value();
    const bool in_diamond = refined.diamond.has_value();
    const bool performed = process_.performs(step.action);
    StepAnalysis result{.rule = "per-action rule"};
    result.conditions.push_back(blocking(conditions.fresh(), in_box, in_diamond));
    result.conditions.push_back(
        blocking(conditions.uncaptured(), performed && refined.any(), performed && refined.any()));
    const bool unambiguous =
        add_all(result, {blocking(conditions.unambiguous(), performed && in_box, performed && in_diamond)});
    result.conditions.push_back(conditions.undisturbed(&formula_));
    result.conditions.push_back(conditions.first_actions_unobserved(formula_));
    result.conditions.push_back(conditions.visible(formula_));
    if (const auto& place = formula_.path_formula()) {
      result.conditions.push_back({"no_path_formula", Witness{{}, "the formula speaks of runs", *place}, true, true});
    }
    carry_unless_blocked(result);
    cite_theorems(result, conditions, unambiguous);
    // The paper's bodies have no loops.
    if (body.loops && !add_all(result, {conditions.finite_body()})) result.theorems.clear();
    return result;
  }

  void cite_theorems(StepAnalysis& result, const StepConditions& conditions, bool unambiguous) const {
    const bool process_fits = add_all(result, lasting_);
    const bool step_fits = add_all(result, {guarded_formula(store_, formula_), conditions.synchronisation_disjoint()});
    const bool disjoint = add_all(result, {conditions.alphabet_disjoint(), conditions.formula_disjoint(formula_)});
    const bool even = add_all(result, {conditions.uniquely_synchronised(), conditions.formula_synchronised(formula_)});
    const bool only_diamonds = add_all(result, {no_box(formula_)});
    const bool only_boxes = add_all(result, {no_diamond(formula_)});
    if (!process_fits || !step_fits || formula_.path_formula()) return;
    if (disjoint && unambiguous) result.theorems.push_back(1);
    if (even && only_diamonds) result.theorems.push_back(2);
    if (even && only_boxes) result.theorems.push_back(3);
  }

  Store& store_;
  Budget& budget_;
  ProcessIndex process_;
  std::vector<Condition> lasting_;
  FormulaIndex formula_;
};

void judge_per_action(Store& store, const Claim& claim, Analysis& analysis, Budget& budget) {
  if (claim.kind != ClaimKind::satisfies || claim.steps.empty()) return;
  judge_legs(store, claim, analysis, budget,
             [&](const Claim& leg) { return PerActionJudge(store, leg, budget).judge(leg.steps, analysis); });
}

}  // namespace

const CarryRule kPerActionRule{.judge = judge_per_action};

}  // namespace ssar
