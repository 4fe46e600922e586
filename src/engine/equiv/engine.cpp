#include <absl/strings/str_split.h>
#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <new>

#include "base/assertion.h"
#include "base/backwards.h"
#include "engine/certify.h"
#include "engine/equiv/certificate.h"
#include "engine/equiv/comparison.h"
#include "engine/game/model_check.h"
#include "engine/registry.h"
#include "kernel/alphabet.h"
#include "kernel/on_demand.h"
#include "kernel/print.h"
#include "kernel/spawning.h"

namespace ssar {
namespace {

constexpr std::size_t kLongestEvidence = 10'000;  // bytes of one note

Limits remaining_limits(const Goal& goal) {
  Limits limits = goal.options.limits;
  if (limits.timeout) *limits.timeout -= goal.budget.seconds();
  return limits;
}

// Adds evidence to the verdict `fails`, which stands even if there is no room to explain it.
Decision failure(const Goal& goal, const std::function<Decision(Budget&)>& explain) {
  std::string reason;
  try {
    Budget budget(remaining_limits(goal));
    return explain(budget);
  } catch (const LimitReached& limit) {
    reason = limit.limit() == Limit::time ? "the claim's time ran out after the verdict (--timeout)" : limit.what();
  } catch (const std::bad_alloc&) {
    reason = "the machine's memory ran out";
  }
  return {.verdict = Verdict::fails,
          .notes = {{"no_evidence", "No evidence is shown", {reason}}},
          .certificate = goal.options.certify ? std::optional(missing_certificate(reason)) : std::nullopt};
}

Decision success(const Goal& goal) {
  return {.verdict = Verdict::holds,
          .certificate = goal.options.certify ? std::optional(certify_relation(goal)) : std::nullopt};
}

[[noreturn]] void refuse_evidence(const Goal& goal, FormulaId formula) {
  SSAR_FAIL(fmt::format("the model checker does not confirm the evidence against claim {}: {}", goal.claim.name,
                        show_formula(goal.store(), formula)));
}

void recheck(const Goal& goal, StateSpace& space, FormulaId formula, bool expected, Budget& budget) {
  if (model_check(goal.store(), space, formula, budget)->holds() != expected) refuse_evidence(goal, formula);
}

Note formula_note(const Goal& goal, const Distinction& distinction, FormulaId formula) {
  const bool from_right = goal.claim.kind == ClaimKind::simulates;
  const std::string title = fmt::format("A formula that holds of the {} side and not of the {}",
                                        from_right ? "right" : "left", from_right ? "left" : "right");
  const std::optional<std::string> tree = print_distinction(goal.store().actions, distinction, kLongestEvidence);
  const std::string text = tree ? *tree : print_formula(goal.store(), formula);
  if (text.size() > kLongestEvidence) {
    return {"formula_too_long",
            title,
            {fmt::format("it is {} steps deep and too long to show; --certificate writes it", depth_of(distinction))}};
  }
  Note note{"distinguishing_formula", title};
  for (const absl::string_view line : absl::StrSplit(text, '\n')) note.lines.emplace_back(line);
  return note;
}

// Nothing unless the model checker finds that the formula tells the sides apart.
std::optional<Decision> distinguished(const Goal& goal, const Distinction& distinction, StateSpace& left,
                                      StateSpace& right, Budget& budget) {
  const FormulaId formula = to_formula(goal.store(), distinction);
  const bool of_right = goal.claim.kind == ClaimKind::simulates;
  if (model_check(goal.store(), left, formula, budget)->holds() == of_right ||
      model_check(goal.store(), right, formula, budget)->holds() != of_right) {
    return std::nullopt;
  }
  Decision decision{.verdict = Verdict::fails, .notes = {formula_note(goal, distinction, formula)}};
  if (goal.options.certify) decision.certificate = certify_distinction(goal.store().actions, distinction);
  return decision;
}

// For sides that may be infinite. A formula that tells their beginnings apart is only a guess, as it may speak of the
// cut; but one that the model checker confirms on the whole sides refutes the claim.
std::optional<Decision> refute_from_beginnings(const Goal& goal, StateSpace& left, StateSpace& right) {
  constexpr std::uint64_t kHorizon = 4096;
  constexpr std::uint64_t kStatesToConfirm = 8 * kHorizon;
  const std::size_t horizon = std::min(kHorizon, goal.options.limits.max_states / 4);
  SideBySide both = explore_beginnings(left, right, horizon, goal.budget);
  if (left.size() <= horizon && right.size() <= horizon) return std::nullopt;
  const ClassComparison comparison(std::move(both), goal.claim.kind, goal.budget);
  if (comparison.holds()) return std::nullopt;
  Limits limits = remaining_limits(goal);
  limits.max_states = std::min(limits.max_states, kStatesToConfirm);
  Budget budget(limits);
  try {
    return distinguished(goal, comparison.distinction(budget), *make_state_space(goal.store(), goal.process, budget),
                         *make_state_space(goal.store(), goal.claim.other, budget), budget);
  } catch (const LimitReached&) {
    goal.budget.poll();
    return std::nullopt;
  }
}

Decision decide_by_classes(const Goal& goal) {
  const auto left = make_state_space(goal.store(), goal.process, goal.budget);
  const auto right = make_state_space(goal.store(), goal.claim.other, goal.budget);
  const Processes& processes = goal.store().processes;
  if (spawns(processes, goal.process) || spawns(processes, goal.claim.other)) {
    if (auto refuted = refute_from_beginnings(goal, *left, *right)) return std::move(*refuted);
  }
  const ClassComparison comparison(explore_both(*left, *right, goal.budget), goal.claim.kind, goal.budget);
  if (comparison.holds()) return success(goal);
  return failure(goal, [&](Budget& budget) {
    const Distinction distinction = comparison.distinction(budget);
    if (auto decision = distinguished(goal, distinction, *left, *right, budget)) return std::move(*decision);
    refuse_evidence(goal, to_formula(goal.store(), distinction));
  });
}

FormulaId can_diverge(Store& store) {
  const VariableId variable = store.formulas.declare({}, Fixpoint::greatest);
  const FormulaId loop = store.formulas.variable(variable);
  store.formulas.define(variable, store.formulas.diamond(store.actions.only(ActionId::tau), loop));
  return loop;
}

// What holds at the end of the run's prefix.
FormulaId ending_of(Store& store, const Violation& violation) {
  if (violation.kind == Violation::Kind::trace) return FormulaId::truth;
  if (violation.kind == Violation::Kind::divergence) return can_diverge(store);
  std::vector<ActionId> absent = violation.refusal;
  absent.push_back(ActionId::tau);
  return store.formulas.box({store.actions.set(std::move(absent))}, FormulaId::falsity);
}

FormulaId performs_run(Store& store, const Violation& violation) {
  FormulaId formula = ending_of(store, violation);
  for (const Move& move : backwards(violation.run.prefix)) {
    formula = store.formulas.diamond(store.actions.only(move.action), formula);
  }
  return formula;
}

FormulaId allows_run(Store& store, const Violation& violation, RefinementModel model) {
  const FormulaId chaos = model.divergence ? can_diverge(store) : FormulaId::falsity;
  FormulaId formula = after_taus(store, store.formulas.disjunction({ending_of(store, violation), chaos}));
  for (const Move& move : backwards(violation.run.prefix)) {
    if (move.action == ActionId::tau) continue;
    const FormulaId step = store.formulas.diamond(store.actions.only(move.action), formula);
    formula = after_taus(store, store.formulas.disjunction({step, chaos}));
  }
  return formula;
}

// The model checker must find the run on a space of its own, and find that the left side does not allow it.
void recheck_violation(const Goal& goal, StateSpace* left, Violation violation, Budget& budget) {
  Store& store = goal.store();
  const RefinementModel model = model_of(goal.claim.kind);
  const ProcId implementation = left != nullptr ? goal.claim.other : goal.process;
  if (violation.kind == Violation::Kind::deadlock) {
    const auto all = store.actions.members(alphabet(store, implementation));
    violation.refusal.assign(all.begin(), all.end());
  }
  recheck(goal, *make_state_space(store, implementation, budget), performs_run(store, violation), true, budget);
  if (left == nullptr || (model.determinism && violation.kind == Violation::Kind::divergence)) return;
  if (model.determinism) {
    violation.kind = Violation::Kind::trace;
    violation.run.prefix.push_back({violation.refusal.front()});
    return recheck(goal, *left, allows_run(store, violation, {}), true, budget);
  }
  recheck(goal, *left, allows_run(store, violation, model), false, budget);
}

std::vector<Note> violation_notes(const Goal& goal, const Violation& violation) {
  Actions& actions = goal.store().actions;
  std::string trace;
  for (const Move& move : violation.run.prefix) {
    if (trace.size() > kLongestEvidence) {
      trace += ", …";
      break;
    }
    if (move.action != ActionId::tau) trace.append(trace.empty() ? "" : ", ").append(actions.label(move.action));
  }
  const auto trace_note = [&](const char* title) { return Note{"shortest_trace", title, {"<" + trace + ">"}}; };
  if (violation.kind == Violation::Kind::trace) {
    return {trace_note("A shortest trace that the right side has and the left lacks")};
  }
  if (violation.kind == Violation::Kind::deadlock) return {trace_note("A shortest trace to a deadlock")};
  if (violation.kind == Violation::Kind::refusal && is_about_itself(goal.claim.kind)) {
    return {trace_note("A shortest trace after which it is not deterministic"),
            {"refusal",
             "There it can do this event, and can also refuse it",
             {print_set(actions, actions.set(violation.refusal))}}};
  }
  if (violation.kind == Violation::Kind::refusal) {
    return {trace_note("A shortest trace after which the right side refuses too much"),
            {"refusal",
             violation.refusal.empty() ? "It can become stable there, and the left side cannot; so it refuses"
                                       : "There it can refuse all of these at once, and the left side cannot",
             {print_set(actions, actions.set(violation.refusal))}}};
  }
  std::string loop;
  for (const Move& move : violation.run.loop) {
    if (loop.size() <= kLongestEvidence) loop.append(loop.empty() ? "" : ", ").append(actions.label(move.unhidden));
  }
  return {trace_note(goal.claim.kind == ClaimKind::divergence_free || is_about_itself(goal.claim.kind)
                         ? "A shortest trace after which it can diverge"
                         : "A shortest trace after which the right side can diverge and the left cannot"),
          {"divergence",
           "The loop of tau moves, as they were before hiding",
           {loop + (loop.size() > kLongestEvidence ? ", …" : "")}}};
}

// Has every trace over the alphabet, and never diverges.
Graph every_trace(Store& store, ProcId process) {
  Graph graph;
  for (const ActionId action : store.actions.members(alphabet(store, process))) {
    if (action != ActionId::tau) graph.edges.push_back({action, StateSpace::kInitial});
  }
  graph.finish_state(false);
  return graph;
}

struct TraceSearch {
  std::optional<Violation> violation;
  bool has_seen_all = true;  // of the left side
};

// The left side is minimised if it can be built: divergence-preserving branching bisimilarity is finer than all three
// of CSP's models. While it is built, a search that asks only for what it needs gets a share of the work, for the left
// side may be huge or infinite.
TraceSearch search_against(StateSpace& left, StateSpace& right, RefinementModel model, Budget& budget) {
  constexpr std::size_t kFirstHorizon = 4096;
  constexpr std::size_t kGrowth = 4;
  Graph graph;
  for (std::size_t horizon = kFirstHorizon; !explore_further(graph, left, horizon, budget); horizon *= kGrowth) {
    try {
      NormalForm specification(left, horizon, budget);
      return {check_refinement(specification, right, model, budget).violation, false};
    } catch (const NormalForm::OutOfWork&) {
      continue;
    }
  }
  graph = minimise(graph, {.equivalence = Equivalence::branching, .keep_divergence = true}, budget).graph;
  NormalForm specification(graph, budget);
  return {check_refinement(specification, right, model, budget).violation};
}

TraceSearch search_alone(const Goal& goal, StateSpace& process, RefinementModel model) {
  const Graph graph = every_trace(goal.store(), goal.process);
  NormalForm specification(graph, goal.budget);
  return {check_refinement(specification, process, model, goal.budget).violation};
}

Decision decide_by_traces(const Goal& goal) {
  Store& store = goal.store();
  const RefinementModel model = model_of(goal.claim.kind);
  const bool has_left = goal.claim.kind != ClaimKind::divergence_free && !model.deadlock;
  const std::shared_ptr<StateSpace> left = has_left ? make_state_space(store, goal.process, goal.budget) : nullptr;
  const ProcId implementation = has_left ? goal.claim.other : goal.process;
  const auto right = model.determinism ? left : make_state_space(store, implementation, goal.budget);
  const TraceSearch search =
      has_left ? search_against(*left, *right, model, goal.budget) : search_alone(goal, *right, model);
  const std::optional<Violation>& violation = search.violation;
  if (!violation && !search.has_seen_all && goal.options.certify &&
      (find_on_demand(store.processes, goal.process) || may_grow(store.processes, goal.process))) {
    return {.verdict = Verdict::holds,
            .certificate = missing_certificate("the left side may have infinitely many states")};
  }
  if (!violation) return success(goal);
  return failure(goal, [&](Budget& budget) {
    recheck_violation(goal, left.get(), *violation, budget);
    Decision decision{.verdict = Verdict::fails, .trace = violation->run, .notes = violation_notes(goal, *violation)};
    if (goal.options.certify) decision.certificate = certify_violation(store.actions, *violation);
    return decision;
  });
}

Decision decide_relation(const Goal& goal) {
  const ClaimKind kind = goal.claim.kind;
  return kind >= ClaimKind::bisimilar && kind <= ClaimKind::simulates ? decide_by_classes(goal)
                                                                      : decide_by_traces(goal);
}

bool is_relation(const Goal& goal) {
  const ClaimKind kind = goal.claim.kind;
  return kind != ClaimKind::satisfies && kind != ClaimKind::deadlock_free && kind != ClaimKind::sequent;
}

}  // namespace

const Engine kRelationEngine{"relation", is_relation, decide_relation};

}  // namespace ssar
