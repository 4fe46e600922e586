#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>

#include "engine/certify.h"
#include "engine/ltsmin/cluster.h"
#include "engine/registry.h"
#include "exchange/pins_export.h"
#include "pins/next_state.h"
#include "replay/replay.h"

// LTSmin searches the network, with the formula's automaton as one more component, for a state that has no move and is
// no valid end. That there is none rests on LTSmin's word. That there is one does not: ssar finds the run again.
namespace ssar::ltsmin {
namespace {

using State = std::vector<int>;

// The groups along a shortest run to a bad end, through the hinted states and at most one other.
std::optional<pins::Numbers> retrace(const pins::NextState& next, const std::vector<State>& hints, Budget& budget) {
  struct Visit {
    State state;
    bool has_strayed = false;
    std::size_t parent = 0;
    pins::Number group = 0;
  };
  const absl::flat_hash_set<State> hinted(hints.begin(), hints.end());
  std::vector<Visit> visits{{State(next.width())}};
  absl::flat_hash_set<std::pair<State, bool>> seen;
  for (std::size_t at = 0; at < visits.size(); ++at) {
    const pins::Moves moves = next.moves(visits[at].state.data());
    if (moves.groups.empty() && !next.is_valid_end(visits[at].state.data())) {
      pins::Numbers groups;
      for (std::size_t step = at; step != 0; step = visits[step].parent) groups.push_back(visits[step].group);
      std::ranges::reverse(groups);
      return groups;
    }
    for (std::size_t move = 0; move < moves.groups.size(); ++move) {
      budget.tick();
      const int* const slots = &moves.targets[move * next.width()];
      State target(slots, slots + next.width());
      const bool strays = !hinted.contains(target);
      if (strays && visits[at].has_strayed) continue;
      const bool has_strayed = strays || visits[at].has_strayed;
      if (seen.emplace(target, has_strayed).second)
        visits.push_back({std::move(target), has_strayed, at, moves.groups[move]});
    }
  }
  return std::nullopt;
}

// By the plain transition rules, which also tell what each tau hides.
Trace replay_run(const Goal& goal, PinsExport exported, const std::vector<State>& hints, Verdict verdict) {
  const pins::NextState next(std::move(exported.tables));
  const std::optional<pins::Numbers> groups = retrace(next, hints, goal.budget);
  if (!groups) throw Unfinished("LTSmin reported a run that is none of the model");
  Trace labels;
  for (const pins::Number group : *groups) {
    const ActionId action = exported.actions[next.tables().groups[group].label];
    if (action != ActionId::idle) labels.prefix.push_back({action, action});
  }
  const bool is_deadlock = goal.claim.kind == ClaimKind::deadlock_free;
  Stepper stepper(goal.store(), goal.budget.limits(), SIZE_MAX);
  const Purpose purpose{is_deadlock ? Purpose::Kind::deadlock : Purpose::Kind::formula, goal.formula, verdict};
  std::optional<ReplayedRun> run = replay_trace(stepper, goal.process, labels, purpose);
  // Behind a disjunction the evidence may be more than the one run.
  if (!run && !is_deadlock) run = replay_trace(stepper, goal.process, labels, {});
  if (!run) throw Unfinished("the plain transition rules do not confirm the run that LTSmin found");
  Trace trace;
  trace.prefix.reserve(run->moves.size());
  for (const TermMove& move : run->moves) trace.prefix.push_back({move.action, move.unhidden});
  return trace;
}

Decision decide_elsewhere(const Goal& goal) {
  Decision decision = kLocalEngine.decide(goal);
  decision.engine = kLocalEngine.name;
  decision.warnings.push_back({Severity::warning, goal.claim.name_span,
                               fmt::format("the local engine, and not LTSmin, takes {}", goal.claim.name),
                               kWhatLtsminTakes});
  return decision;
}

Decision decide_on_cluster(const Goal& goal) {
  const std::optional<PinsQuestion> question = question_for(goal.store(), goal.claim, goal.formula, goal.budget);
  if (!question) return decide_elsewhere(goal);
  Decision decision;
  try {
    PinsExport exported = export_to_pins(goal.store(), goal.process, question->monitor, goal.budget);
    const Outcome outcome = search(exported.tables, true, {goal.options.workers, goal.options.hostfile}, goal.budget);
    decision.verdict = verdict_of(outcome.found_bad_end == question->is_negated);
    if (outcome.found_bad_end) decision.trace = replay_run(goal, std::move(exported), outcome.hints, decision.verdict);
  } catch (const Unfinished& stop) {
    return undecided(stop.what());
  }
  if (goal.options.certify) decision.certificate = certify_locally(goal, decision.verdict);
  return decision;
}

}  // namespace
}  // namespace ssar::ltsmin

namespace ssar {

const Engine kLtsminEngine{"ltsmin", [](const Goal& goal) { return goal.is_branching_time(); },
                           ltsmin::decide_on_cluster};

}  // namespace ssar
