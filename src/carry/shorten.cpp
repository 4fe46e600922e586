#include "carry/shorten.h"

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/stack.h"
#include "carry/conditions.h"
#include "carry/ignoring.h"
#include "carry/shortest_run.h"
#include "kernel/alphabet.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/substitution.h"

namespace ssar {
namespace {

class Shortener {
 public:
  Shortener(Store& store, const RefinedQuestion& question, Budget& budget)
      : store_(store),
        question_(question),
        budget_(budget),
        base_(store, question.base, question.process_span, budget),
        bodies_(store, question.steps, budget),
        refined_(substitute(store, question.base, bodies_, budget)),
        alphabet_(question.formula ? alphabet(store, refined_) : SetId::empty) {
    for (const Step& step : question.steps) first_steps_.try_emplace(step.action, &step);
    find_owners();
    if (question.formula) sensitivities_ = index_sensitivities(store, *question.formula, alphabet_, budget);
  }

  Shortening run() {
    Shortening result;
    Substitution cut_bodies = bodies_;
    for (const Step& step : question_.steps) {
      const auto body = bodies_.body(step.action);
      if (!body || first_steps_.at(step.action) != &step || !base_.performs(step.action)) continue;
      const BodyShape shape = shape_of(store_.processes, *body, budget_);
      if (!shape.has_sequence()) continue;
      BodyOutcome& outcome = result.bodies.emplace_back(judge(step, *body, shape));
      outcome.adds_states = shape_of(store_.processes, outcome.cut.term, budget_).has_sequence();
      cut_bodies.assign(step.action, outcome.cut.term);
    }
    result.process = result.cuts_something() ? substitute(store_, question_.base, cut_bodies, budget_) : refined_;
    return result;
  }

 private:
  // Two owners of each sort are enough to name one that is not the action in hand.
  struct Owners {
    std::vector<ActionId> performed;
    std::vector<ActionId> in_sets;
  };

  void find_owners() {
    for (const ActionId owner : base_.actions()) {
      const auto body = bodies_.body(owner);
      const bool in_a_set = base_.synchronisation_with(owner) || base_.hiding_with(owner);
      for (const ActionId action : body ? body_actions(store_.processes, *body, budget_) : std::vector{owner}) {
        Owners& owners = owners_[action];
        if (base_.performs(owner) && owners.performed.size() < 2) owners.performed.push_back(owner);
        if (in_a_set && owners.in_sets.size() < 2) owners.in_sets.push_back(owner);
      }
    }
  }

  static std::optional<ActionId> other_than(ActionId owner, const std::vector<ActionId>& owners) {
    const auto found = std::ranges::find_if(owners, [&](ActionId other) { return other != owner; });
    if (found == owners.end()) return std::nullopt;
    return *found;
  }

  BodyOutcome judge(const Step& step, ProcId body, const BodyShape& shape) {
    BodyOutcome outcome{step.action, body};
    const StepConditions conditions(store_, base_, step, shape, budget_);
    for (Condition& condition : std::vector{fresh(step, shape), outside_sets(step, shape),
                                            conditions.distinct_or_unsynchronised(), conditions.keeps_partners()}) {
      if (!condition.met()) outcome.obstacles.push_back(std::move(condition));
    }
    for (const StutterSensitivity& sensitivity : sensitivities_to(step.action, shape)) {
      outcome.obstacles.push_back(explain(sensitivity, step));
    }
    if (outcome.obstacles.empty()) {
      outcome.cut = cut_whole(store_.processes, body, shape);
      return outcome;
    }
    const auto is_own = [&](ActionId action) {
      const Owners& owners = owners_.at(action);
      return !other_than(step.action, owners.performed) && !other_than(step.action, owners.in_sets);
    };
    const auto is_quiet = [&](ActionId action) { return sensitivities_to(step.action, alphabet_, {action}).empty(); };
    const auto is_ignored = [&](const BodyShape& stretch) { return sensitivities_to(step.action, stretch).empty(); };
    const bool synchronised = base_.synchronisation_with(step.action).has_value();
    outcome.cut = cut_stretches(store_.processes, body, {is_own, is_quiet, is_ignored, synchronised}, budget_);
    return outcome;
  }

  std::vector<StutterSensitivity> sensitivities_to(ActionId owner, const BodyShape& shape) {
    std::vector<ActionId> first = shape.first;
    if (base_.hiding_with(owner)) first.push_back(ActionId::tau);
    return sensitivities_to(owner, store_.actions.set(std::move(first)), shape.later, shape.loops);
  }

  // A label that is not in the alphabet never shows, and `true` does not cover it.
  std::vector<StutterSensitivity> sensitivities_to(ActionId owner, SetId first, std::vector<ActionId> later,
                                                   bool loops = false) {
    if (!sensitivities_) return {};
    if (base_.hiding_with(owner)) later.push_back(ActionId::tau);
    std::erase_if(later, [&](ActionId action) { return !store_.actions.contains(alphabet_, action); });
    return loops ? find_sensitivities(store_, question_.formula.value(), {first}, later, budget_, true)
                 : sensitivities_(first, later);
  }

  Condition fresh(const Step& step, const BodyShape& shape) {
    for (const ActionId action : shape.actions) {
      const auto other = other_than(step.action, owners_.at(action).performed);
      if (!other) continue;
      const bool refined = bodies_.changes(*other);
      return {"fresh",
              Witness{action,
                      refined ? fmt::format("{} is also in the body of {}", label(action), label(*other))
                              : fmt::format("{} is also in the process", label(action)),
                      place_in_body(store_, step, action),
                      refined ? place_in_body(store_, *first_steps_.at(*other), action) : base_.leaf_place(*other)}};
    }
    return {"fresh"};
  }

  Condition outside_sets(const Step& step, const BodyShape& shape) {
    for (const ActionId action : shape.actions) {
      const auto other = other_than(step.action, owners_.at(action).in_sets);
      if (!other) continue;
      const auto synchronisation = base_.synchronisation_with(*other);
      const std::string source = *other == action ? "" : fmt::format(", as part of {}", label(*other));
      return {"outside_sets",
              Witness{action,
                      fmt::format("{} is in a {} set{}", label(action), synchronisation ? "synchronisation" : "hiding",
                                  source),
                      place_in_body(store_, step, action),
                      base_.graph().place(synchronisation ? *synchronisation : base_.hiding_with(*other).value())}};
    }
    return {"outside_sets"};
  }

  Condition explain(const StutterSensitivity& sensitivity, const Step& step) {
    const Span place = store_.formula_places.find(sensitivity.where, question_.formula_span);
    const auto unmet = [&](const char* name, std::string message) {
      return Condition{name, Witness{sensitivity.action, std::move(message),
                                     place.known() ? place : question_.formula_span, step.body_span}};
    };
    switch (sensitivity.kind) {
      case StutterSensitivity::Kind::sees_a_move:
        return unmet("moves_ignored", fmt::format("the formula observes {}", label(sensitivity.action.value())));
      case StutterSensitivity::Kind::cannot_wait:
        return unmet("formula_waits", "the formula asks what can happen next while the body may still be running");
      case StutterSensitivity::Kind::termination:
        return unmet("termination_ignored", "the formula asks about termination while the body may still be running");
      case StutterSensitivity::Kind::progress:
        return unmet("loop_ignored", "the formula asks for progress, and the body can go round its loop for ever");
      case StutterSensitivity::Kind::path_formula: break;
    }
    return unmet("no_path_formula", "the formula speaks of runs");
  }

  const std::string& label(ActionId action) const { return store_.actions.label(action); }

  Store& store_;
  const RefinedQuestion& question_;
  Budget& budget_;
  ProcessIndex base_;
  Substitution bodies_;
  ProcId refined_;
  SetId alphabet_;
  SensitivityIndex sensitivities_;
  absl::flat_hash_map<ActionId, const Step*> first_steps_;
  absl::flat_hash_map<ActionId, Owners> owners_;
};

// The part of a body whose runs start with one action; STOP if none does.
ProcId starting_with(Processes& processes, ProcId body, ActionId start, absl::flat_hash_map<ProcId, ProcId>& known) {
  const Proc node = processes[body];
  if (node.kind == ProcKind::action) return node.action() == start ? body : ProcId::stop;
  if (const auto found = known.find(body); found != known.end()) return found->second;
  guard_stack();
  if (node.kind == ProcKind::call) return starting_with(processes, processes.body(body), start, known);
  if (node.kind == ProcKind::sequence) {
    const ProcId left = starting_with(processes, node.left, start, known);
    return known[body] = left == ProcId::stop ? left : processes.sequence(left, node.right);
  }
  std::vector<ProcId> branches = processes.children(body);
  for (ProcId& branch : branches) branch = starting_with(processes, branch, start, known);
  std::erase(branches, ProcId::stop);
  return known[body] = processes.choice(std::move(branches));
}

}  // namespace

bool Shortening::cuts_something() const {
  return std::ranges::any_of(bodies, [](const BodyOutcome& body) { return !body.cut.stretches.empty(); });
}

bool Shortening::adds_states() const { return std::ranges::any_of(bodies, &BodyOutcome::adds_states); }

std::vector<Stretch> Shortening::stretches() const {
  std::vector<Stretch> all;
  for (const BodyOutcome& body : bodies) all.insert(all.end(), body.cut.stretches.begin(), body.cut.stretches.end());
  return all;
}

Shortening shorten(Store& store, const RefinedQuestion& question, Budget& budget) {
  return Shortener(store, question, budget).run();
}

bool can_shorten(const Claim& claim) {
  return claim.kind == ClaimKind::deadlock_free || (claim.kind == ClaimKind::satisfies && claim.fairness.empty());
}

Shortening shorten(Store& store, const Claim& claim, std::size_t level, FormulaId formula, Budget& budget) {
  if (has_replacement(std::span(claim.steps).first(level))) {
    const Leg leg = leg_at(store, claim, level, budget);
    return shorten(store, leg.claim, level - leg.first, formula, budget);
  }
  const std::vector<Step> steps = steps_up_to(claim, level);
  RefinedQuestion question{unrefined_process(claim), steps, std::nullopt, claim.process_span, claim.formula_span};
  if (claim.kind == ClaimKind::satisfies) question.formula = formula;
  return shorten(store, question, budget);
}

Trace complete_trace(Store& store, const Trace& trace, const Shortening& shortening,
                     const std::set<std::size_t>& unfinished) {
  absl::flat_hash_map<ActionId, ProcId> started_by;
  for (const Stretch& stretch : shortening.stretches()) {
    for (const ActionId action : stretch.first) started_by.emplace(action, stretch.term);
  }
  Substitution completions;
  for (const std::vector<Move>* moves : {&trace.prefix, &trace.loop}) {
    for (const Move& move : *moves) {
      const auto stretch = started_by.find(move.unhidden);
      if (stretch == started_by.end() || completions.changes(move.unhidden)) continue;
      absl::flat_hash_map<ProcId, ProcId> known;
      completions.assign(move.unhidden, starting_with(store.processes, stretch->second, move.unhidden, known));
    }
  }
  if (unfinished.empty()) return lift_trace(store, trace, completions);
  Trace completed;
  for (std::size_t at = 0; at < trace.prefix.size() && !completed.truncated; ++at) {
    Trace piece{.prefix = {trace.prefix[at]}};
    if (!unfinished.contains(at)) piece = lift_trace(store, piece, completions);
    completed.prefix.insert(completed.prefix.end(), piece.prefix.begin(), piece.prefix.end());
    completed.truncated = piece.truncated || completed.prefix.size() > kLongestTrace;
  }
  completed.prefix.resize(std::min(completed.prefix.size(), kLongestTrace));
  completed.truncated |= trace.truncated;
  return completed;
}

}  // namespace ssar
