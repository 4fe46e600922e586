#include "carry/analysis.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <utility>

#include "carry/conditions.h"
#include "carry/shorten.h"

namespace ssar {
namespace {

Condition blocking(Condition condition, bool holds, bool fails) {
  condition.blocks_holds = holds && !condition.met();
  condition.blocks_fails = fails && !condition.met();
  return condition;
}

void carry_unless_blocked(StepAnalysis& step) {
  step.carries_holds = std::ranges::none_of(step.conditions, &Condition::blocks_holds);
  step.carries_fails = std::ranges::none_of(step.conditions, &Condition::blocks_fails);
}

// Adds the conditions, and says whether all are met.
bool add_all(StepAnalysis& step, std::vector<Condition> conditions) {
  const bool met = std::ranges::all_of(conditions, &Condition::met);
  step.conditions.insert(step.conditions.end(), std::make_move_iterator(conditions.begin()),
                         std::make_move_iterator(conditions.end()));
  return met;
}

// Walks down a chain of steps, and judges each on the level above it.
class ChainAnalyser {
 public:
  ChainAnalyser(Store& store, ProcId process, Span scope, Budget& budget)
      : store_(store),
        budget_(budget),
        process_(store, process, scope, budget),
        lasting_(lasting_conditions(store, process_.graph())) {}

  void share(FormulaId formula, Span scope) { formula_.emplace(store_, formula, scope, process_, budget_); }

  // A step that the formula does not share carries when no sequence is left in the bodies that it is part of.
  void judge_by(const Shortening& shortening) {
    obstacles_.emplace();
    for (const BodyOutcome& body : shortening.bodies) {
      if (body.adds_states) obstacles_->emplace(body.action, body.obstacles.front().witness.value());
    }
  }

  enum class Rule { per_action, deadlock, none };

  std::vector<StepAnalysis> analyse(const std::vector<Step>& steps, Rule rule) {
    std::vector<StepAnalysis> results;
    results.reserve(steps.size());
    for (const Step& step : steps) {
      const BodyShape body = shape_of(store_.processes, step.body, budget_);
      const StepConditions conditions(store_, process_, step, body, budget_);
      results.push_back(rule == Rule::per_action ? by_actions(step, conditions)
                        : rule == Rule::deadlock ? by_privacy(conditions)
                                                 : without_formula(step, conditions));
      process_.apply(step, body);
      if (!formula_) continue;
      puts_sequence_ |= body.has_sequence() && formula_->labelled(step.action).any();
      formula_->apply(step, body);
    }
    return results;
  }

  bool puts_sequence_into_formula() const { return puts_sequence_; }

 private:
  // Holds needs the actions of diamonds kept and those of boxes genuine; fails needs the reverse.
  StepAnalysis by_actions(const Step& step, const StepConditions& conditions) const {
    const FormulaIndex& formula = formula_.value();
    const Modalities refined = formula.labelled(step.action);
    const bool in_box = refined.box.has_value();
    const bool in_diamond = refined.diamond.has_value();
    const bool performed = process_.performs(step.action);
    StepAnalysis result;
    result.conditions.push_back(blocking(conditions.fresh(), in_box, in_diamond));
    result.conditions.push_back(
        blocking(conditions.uncaptured(), performed && refined.any(), performed && refined.any()));
    const bool unambiguous =
        add_all(result, {blocking(conditions.unambiguous(), performed && in_box, performed && in_diamond)});
    result.conditions.push_back(conditions.undisturbed(&formula));
    result.conditions.push_back(conditions.first_actions_unobserved(formula));
    result.conditions.push_back(conditions.visible(formula));
    if (const auto& place = formula.path_formula()) {
      result.conditions.push_back({"no_path_formula", Witness{{}, "the formula speaks of runs", *place}, true, true});
    }
    carry_unless_blocked(result);
    cite_theorems(result, conditions, unambiguous);
    return result;
  }

  void cite_theorems(StepAnalysis& result, const StepConditions& conditions, bool unambiguous) const {
    const FormulaIndex& formula = formula_.value();
    const bool process_fits = add_all(result, lasting_);
    const bool step_fits = add_all(result, {guarded_formula(store_, formula), conditions.synchronisation_disjoint()});
    const bool disjoint = add_all(result, {conditions.alphabet_disjoint(), conditions.formula_disjoint(formula)});
    const bool even = add_all(result, {conditions.uniquely_synchronised(), conditions.formula_synchronised(formula)});
    const bool only_diamonds = add_all(result, {no_box(formula)});
    const bool only_boxes = add_all(result, {no_diamond(formula)});
    if (!process_fits || !step_fits || formula.path_formula()) return;
    if (disjoint && unambiguous) result.theorems.push_back(1);
    if (even && only_diamonds) result.theorems.push_back(2);
    if (even && only_boxes) result.theorems.push_back(3);
  }

  static StepAnalysis by_privacy(const StepConditions& conditions) {
    StepAnalysis result;
    result.conditions = {blocking(conditions.fresh(), true, true), blocking(conditions.outside_sets(), true, true),
                         blocking(conditions.distinct_or_unsynchronised(), true, true)};
    carry_unless_blocked(result);
    return result;
  }

  StepAnalysis without_formula(const Step& step, const StepConditions& conditions) const {
    StepAnalysis result;
    add_all(result,
            {conditions.fresh(), conditions.uncaptured(), conditions.unambiguous(), conditions.undisturbed(nullptr),
             conditions.outside_sets(), conditions.distinct_or_unsynchronised()});
    add_all(result, lasting_);
    add_all(result, {conditions.synchronisation_disjoint(), conditions.alphabet_disjoint(),
                     conditions.uniquely_synchronised()});
    if (!obstacles_) return result;
    Condition cut{"adds_no_state"};
    for (const ProcId origin : process_.origins(step.action)) {
      const auto found = obstacles_->find(store_.processes[origin].action());
      if (found != obstacles_->end() && cut.met()) cut.witness = found->second;
    }
    result.conditions.push_back(blocking(std::move(cut), true, true));
    carry_unless_blocked(result);
    return result;
  }

  Store& store_;
  Budget& budget_;
  ProcessIndex process_;
  std::vector<Condition> lasting_;
  std::optional<FormulaIndex> formula_;
  std::optional<absl::flat_hash_map<ActionId, Witness>> obstacles_;
  bool puts_sequence_ = false;
};

std::size_t least_carrying_level(const std::vector<StepAnalysis>& steps, Verdict verdict) {
  std::size_t level = steps.size();
  while (level > 0 && steps[level - 1].carries(verdict)) --level;
  return level;
}

}  // namespace

Analysis analyse(Store& store, const Claim& claim, Budget& budget) {
  using Rule = ChainAnalyser::Rule;
  Analysis analysis;
  if (!claim.own_steps.empty()) {
    ChainAnalyser own(store, claim.base, claim.process_span, budget);
    if (can_shorten(claim)) own.judge_by(shorten(store, claim, 0, claim.formula, budget));
    analysis.own_steps = own.analyse(claim.own_steps, Rule::none);
  }
  if (claim.steps.empty()) return analysis;
  ChainAnalyser analyser(store, claim.process, claim.process_span, budget);
  Rule rule = claim.kind == ClaimKind::deadlock_free ? Rule::deadlock : Rule::none;
  if (claim.kind == ClaimKind::satisfies) {
    analyser.share(claim.formula, claim.formula_span);
    rule = Rule::per_action;
  }
  analysis.steps = analyser.analyse(claim.steps, rule);
  analysis.holds_from = least_carrying_level(analysis.steps, Verdict::holds);
  analysis.fails_from = least_carrying_level(analysis.steps, Verdict::fails);
  analysis.uninterrupted = analyser.puts_sequence_into_formula();
  return analysis;
}

}  // namespace ssar
