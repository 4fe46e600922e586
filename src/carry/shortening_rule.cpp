#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>

#include "carry/judging.h"
#include "carry/real_run.h"
#include "carry/registry.h"
#include "carry/shortening_note.h"
#include "engine/certify.h"
#include "evidence/json_text.h"
#include "verify/steps/shortening.h"

// The shortening rule of docs/theory.md: a private body that the formula ignores is cut down to its first move.

namespace ssar {
namespace {

// A step that the formula does not share carries when no sequence is left in the bodies that it is part of.
void judge_unshared(Store& store, const Claim& claim, Analysis& analysis, Budget& budget) {
  if (claim.own_steps.empty()) return;
  ProcessIndex process(store, claim.base, claim.process_span, budget);
  const std::vector<Condition> lasting = lasting_conditions(store, process.graph());
  absl::flat_hash_map<ActionId, Witness> obstacles;
  if (can_shorten(claim)) {
    for (const BodyOutcome& body : shorten(store, claim, 0, claim.formula, budget).bodies) {
      if (body.adds_states) obstacles.emplace(body.action, body.obstacles.front().witness.value());
    }
  }
  const auto judge = [&](const Step& step, const BodyShape& /*body*/, const StepConditions& conditions) {
    StepAnalysis result{.rule = "shortening rule"};
    add_all(result,
            {conditions.fresh(), conditions.uncaptured(), conditions.unambiguous(), conditions.undisturbed(nullptr),
             conditions.outside_sets(), conditions.distinct_or_unsynchronised()});
    add_all(result, lasting);
    add_all(result, {conditions.synchronisation_disjoint(), conditions.alphabet_disjoint(),
                     conditions.uniquely_synchronised()});
    if (!can_shorten(claim)) return result;
    Condition cut{"adds_no_state"};
    for (const ProcId origin : process.origins(step.action)) {
      const auto found = obstacles.find(store.processes[origin].action());
      if (found != obstacles.end() && cut.met()) cut.witness = found->second;
    }
    result.conditions.push_back(blocking(std::move(cut), true, true));
    carry_unless_blocked(result);
    return result;
  };
  analysis.own_steps = judge_chain(store, process, claim.own_steps, budget, judge);
}

// The evidence is made on the process that the checker's own rule gives.
Certificate certify_cuts(const Goal& goal, const Shortening& shortening, Verdict verdict, Budget& budget) {
  std::vector<verify::Cut> cuts;
  std::string lists;
  for (Stretch& stretch : shortening.stretches()) {
    std::vector<std::string> labels;
    labels.reserve(stretch.actions.size());
    for (const ActionId action : stretch.actions) labels.push_back(goal.store().actions.label(action));
    add_to_list(lists, json_strings(labels));
    cuts.push_back(std::move(stretch.actions));
  }
  const ProcId process = verify::cut_process(
      {goal.store(), goal.claim, {}, goal.process, goal.formula, verdict, budget}, goal.level, cuts);
  Certificate inner = certify_again(goal, process, verdict, budget);
  if (inner.kind == kNoEvidence) return inner;
  return {"shortened", fmt::format(R"({{"cuts":[{}],"kind":"{}","evidence":{}}})", lists, inner.kind, inner.json)};
}

std::string why_states_are_added(const Store& store, const Shortening& shortening) {
  const BodyOutcome& body = *std::ranges::find_if(shortening.bodies, &BodyOutcome::adds_states);
  return fmt::format("the body of {} adds states{}, which --a-priori does not explore: {}",
                     store.actions.label(body.action), body.cut.stretches.empty() ? "" : " even when cut down",
                     body.obstacles.front().witness.value().message);
}

// Under --a-priori the verdict is unknown unless no body that is left adds a state.
Decision decide_shortened(const Goal& goal, Onward onward) {
  // A formula that went through a step looks at its body, but `deadlock free` looks at none.
  if (goal.claim.own_steps.empty() && (goal.level == 0 || goal.claim.kind != ClaimKind::deadlock_free)) {
    return onward(goal);
  }
  const bool a_priori = goal.options.mode == Mode::a_priori;
  if (!can_shorten(goal.claim)) {
    return a_priori ? undecided("no rule decides this kind of claim without the states that its steps add")
                    : onward(goal);
  }
  Store& store = goal.store();
  const Shortening shortening = shorten(store, goal.claim, goal.level, goal.formula, goal.budget);
  CheckOptions options = goal.options;
  options.certify = options.certify && !shortening.cuts_something();
  const ProcId process = shortening.cuts_something() ? shortening.process : goal.process;
  const Goal shortened{goal.specification, goal.claim, options, goal.budget, goal.level, process, goal.formula};
  Decision decision =
      a_priori && shortening.adds_states() ? undecided(why_states_are_added(store, shortening)) : onward(shortened);
  if (!shortening.bodies.empty()) {
    decision.notes.insert(decision.notes.begin(), describe_shortening(goal.specification, shortening));
  }
  if (!shortening.cuts_something()) return decision;
  decision.rules.push_back({"shortening rule", "with bodies cut down"});
  if (decision.trace) decision.trace = real_run(goal, shortening, *decision.trace, decision.verdict);
  if (goal.options.certify && decision.verdict != Verdict::unknown) {
    decision.certificate =
        with_own_budget(goal, [&](Budget& budget) { return certify_cuts(goal, shortening, decision.verdict, budget); });
  }
  return decision;
}

void review_shortening(Specification& specification, ClaimResult& result, Budget& budget) {
  const Claim& claim = *result.claim;
  if (claim.own_steps.empty() || !can_shorten(claim)) return;
  Note note = describe_shortening(specification, shorten(specification.store, claim, 0, claim.formula, budget));
  if (!note.lines.empty()) result.notes.push_back(std::move(note));
}

}  // namespace

const CarryRule kShorteningRule{judge_unshared, decide_shortened, review_shortening};

}  // namespace ssar
