#include "carry/transaction/inquiry.h"

#include "base/statistics.h"

namespace ssar::transaction {

Subject::Subject(Store& store, const Claim& claim, std::size_t level, Budget& budget)
    : leg(leg_at(store, claim, level, budget)),
      unrefined(claim.kind == ClaimKind::trace_refinement ? claim.other : unrefined_process(leg.claim)),
      steps(claim.kind == ClaimKind::trace_refinement ? std::vector<Step>{}
                                                      : steps_up_to(leg.claim, level - leg.first)),
      bodies(store, steps, budget) {}

bool is_of_known_kind(const Goal& goal) {
  return goal.claim.kind == ClaimKind::trace_refinement || goal.is_branching_time();
}

ProcId system_of(const Goal& goal) {
  return goal.claim.kind == ClaimKind::trace_refinement ? goal.claim.other : goal.process;
}

Question question_of(const Goal& goal, const Parts& parts, Effort& effort) {
  if (goal.claim.kind == ClaimKind::deadlock_free) return {.shown = parts.shown(), .forbids_deadlock = true};
  return goal.claim.kind == ClaimKind::trace_refinement
             ? question_of_traces(goal.store(), goal.process, parts.shown(), effort)
             : question_of_formula(goal.store(), goal.formula, parts.shown(), effort);
}

Inquiry::Inquiry(const Goal& goal, const Subject& subject, Parts parts, SolverOptions options, Effort& effort)
    : goal_(goal), subject_(subject), parts_(std::move(parts)), options_(options), effort_(effort) {}

// To owe each target everywhere is more than the claim asks, but it observes nothing, and it mostly holds.
Verdict Inquiry::decide() {
  Question question = question_of(goal_, parts_, effort_);
  if (!is_decided_by(question)) {
    watch_targets(goal_.store(), question, effort_);
    if (!is_decided_by(std::move(question))) {
      throw Declined("what the formula asks for can get out of reach, though perhaps not where it asks");
    }
  }
  return verdict_of(solver_->holds() != study_->question.is_negated);
}

bool Inquiry::is_decided_by(Question question) {
  solver_.reset();
  {
    const PhaseTimer timer("movers");
    study_ = std::make_unique<Study>(goal_.store(), parts_, std::move(question), subject_.bodies, effort_);
    timer.count("kinds", study_->movers.kinds().size());
  }
  solver_ = std::make_unique<Solver>(goal_.store(), *study_, options_, effort_);
  solver_->solve();
  return solver_->holds() || solver_->failure();
}

Trace Inquiry::trace() const {
  const System& system = study_->system;
  Trace trace;
  State state = system.start();
  for (const Turn& turn : solver_->failure().value().run) {
    const Operation& operation = system.operation(turn.id);
    const Parts::Vector& vector = parts_.vectors[operation.vector];
    Move& move = trace.prefix.emplace_back(Move{vector.action, vector.unhidden.value_or(vector.action)});
    Change change{system.move(turn.id).from, system.move(turn.id).to};
    if (system.threads[turn.id.thread].part == kAbsent)
      change = {state.values[operation.uses[0].resource], turn.values[0]};
    system.take(turn, state);
    if (vector.unhidden) continue;
    for (const Parts::Transition& one : parts_.parts[vector.ports[0].part].ports[vector.ports[0].port]) {
      if (one.from == change.from && one.to == change.to) move.unhidden = one.unhidden;
    }
  }
  return trace;
}

}  // namespace ssar::transaction
