#include <fmt/core.h>

#include <algorithm>

#include "engine/certify.h"
#include "engine/engine.h"
#include "explain/real_run.h"
#include "explain/shortening_note.h"

namespace ssar {
namespace {

std::vector<std::vector<ActionId>> actions_of_cuts(const Shortening& shortening) {
  std::vector<std::vector<ActionId>> cuts;
  for (Stretch& stretch : shortening.stretches()) cuts.push_back(std::move(stretch.actions));
  return cuts;
}

std::string why_states_are_added(const Store& store, const Shortening& shortening) {
  const BodyOutcome& body = *std::ranges::find_if(shortening.bodies, &BodyOutcome::adds_states);
  return fmt::format("the body of {} adds states{}, which --a-priori does not explore: {}",
                     store.actions.label(body.action), body.cut.stretches.empty() ? "" : " even when cut down",
                     body.obstacles.front().witness.value().message);
}

}  // namespace

Decision decide_shortened(const Goal& goal) {
  const bool a_priori = goal.options.mode == Mode::a_priori;
  if (!can_shorten(goal.claim)) {
    return a_priori ? undecided("no rule decides this kind of claim without the states that its steps add")
                    : decide(goal);
  }
  Store& store = goal.store();
  const Shortening shortening = shorten(store, goal.claim, goal.level, goal.formula, goal.budget);
  // The certificate of a cut is made on the process that the checker's own rule gives.
  CheckOptions options = goal.options;
  options.certify = options.certify && !shortening.cuts_something();
  const ProcId process = shortening.cuts_something() ? shortening.process : goal.process;
  const Goal shortened{goal.specification, goal.claim, options, goal.budget, goal.level, process, goal.formula};
  Decision decision =
      a_priori && shortening.adds_states() ? undecided(why_states_are_added(store, shortening)) : decide(shortened);
  if (!shortening.bodies.empty()) {
    decision.notes.insert(decision.notes.begin(), describe_shortening(goal.specification, shortening));
  }
  if (!shortening.cuts_something()) return decision;
  if (decision.trace) decision.trace = real_run(goal, shortening, *decision.trace, decision.verdict);
  if (goal.options.certify && decision.verdict != Verdict::unknown) {
    decision.certificate = certify_shortened(goal, actions_of_cuts(shortening), decision.verdict);
  }
  return decision;
}

}  // namespace ssar
