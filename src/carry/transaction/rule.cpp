#include <fmt/core.h>

#include "carry/registry.h"
#include "carry/shorten.h"
#include "carry/transaction/certificate.h"
#include "carry/transaction/inquiry.h"
#include "carry/transaction/review.h"
#include "carry/transaction/wording.h"
#include "engine/certify.h"
#include "engine/choice/choice.h"
#include "kernel/alphabet.h"
#include "kernel/refine/body.h"
#include "kernel/refine/reduce.h"
#include "kernel/spawning.h"
#include "space/search.h"

// The transaction rule of docs/transactions.md: the verdict of the serial system is that of all interleavings.

namespace ssar::transaction {
namespace {

// Below this size a model without shared bodies is explored as it is, which gives the shortest runs.
constexpr std::uint64_t kStatesOfSmallModel = 20'000;
constexpr std::size_t kMostTermsUnasked = 300'000;

// How much the rule may spend to find out whether it applies, how much it must then promise, and how far it searches.
struct Stake {
  std::size_t most_places;
  std::uint64_t units;
  SolverOptions search;
};
constexpr Stake kForSharedBodies{200'000, 2'000'000'000, {.least_gain = 1, .most_states_if_crowded = 1'000'000}};
constexpr Stake kUnasked{
    5'000, 20'000'000, {.least_gain = 6, .most_states = 500'000, .most_states_if_crowded = 1000, .units = 500'000'000}};

bool has_components(const Processes& processes, ProcId term) {
  while (processes[term].kind == ProcKind::call || processes[term].is_relabelling()) {
    term = processes[term].kind == ProcKind::call ? processes.body(term) : processes[term].left;
  }
  return processes[term].is_composition();
}

bool is_small(const Goal& goal, ProcId process) {
  Limits limits = goal.budget.limits();
  limits.max_states = std::min(limits.max_states, kStatesOfSmallModel);
  limits.threads = 1;
  limits.on_progress = nullptr;
  Budget budget(limits);
  try {
    count_states(goal.store(), process, budget);
    return true;
  } catch (const LimitReached&) {
    return false;
  }
}

bool is_shared(const BodyOutcome& body) {
  return body.adds_states && std::ranges::any_of(body.obstacles, [](const Condition& condition) {
           return condition.name == std::string_view("fresh") || condition.name == std::string_view("outside_sets");
         });
}

bool may_apply(const Goal& goal) {
  // One who names another engine wants to see that engine at work.
  const bool is_engine_named = goal.options.engine != "local" && goal.options.engine != kAutomatic;
  return goal.options.mode != Mode::a_priori && !is_engine_named && is_of_known_kind(goal) &&
         has_components(goal.store().processes, system_of(goal));
}

// Whether the level has steps that its formula does not share, and so covers all interleavings of their bodies.
bool has_unseen_steps(const Goal& goal, const Leg& leg) {
  return can_shorten(leg.claim) &&
         (!leg.claim.own_steps.empty() || (goal.level > leg.first && leg.claim.kind == ClaimKind::deadlock_free));
}

Shortening shortening_of(const Goal& goal, const Leg& leg) {
  return shorten(goal.store(), leg.claim, goal.level - leg.first, goal.formula, goal.budget);
}

// The usual way to share, which is much cheaper to see than all that the shortening rule finds.
bool has_synchronised_body(const Goal& goal, const Subject& subject) {
  Store& store = goal.store();
  std::set<SetId> sets;
  for (const ProcId term : subterms(store.processes, subject.unrefined)) {
    if (store.processes[term].kind == ProcKind::parallel) sets.insert(store.processes[term].set());
  }
  absl::flat_hash_set<ActionId> synchronised;
  for (const SetId set : sets)
    synchronised.insert(store.actions.members(set).begin(), store.actions.members(set).end());
  return std::ranges::any_of(store.actions.members(leaf_actions(store, subject.unrefined)), [&](ActionId action) {
    const auto body = subject.bodies.body(action);
    if (!body) return false;
    const BodyShape shape = shape_of(store.processes, *body, goal.budget);
    const auto is_in_a_set = [&](ActionId own) { return own != action && synchronised.contains(own); };
    return shape.has_sequence() && std::ranges::any_of(shape.actions, is_in_a_set);
  });
}

std::optional<Stake> stake_in(const Goal& goal, const Subject& subject) {
  ProcId process = system_of(goal);
  if (has_unseen_steps(goal, subject.leg)) {
    if (has_synchronised_body(goal, subject)) return kForSharedBodies;
    const Shortening shortening = shortening_of(goal, subject.leg);
    if (std::ranges::any_of(shortening.bodies, is_shared)) return kForSharedBodies;
    if (!shortening.adds_states()) return std::nullopt;
    process = shortening.process;
  }
  const bool has_hidden_steps = goal.claim.has_inner_refinement;
  if (!has_hidden_steps && goal.store().processes.size() > kMostTermsUnasked) return std::nullopt;
  if (spawns(goal.store().processes, process) || is_small(goal, process)) return std::nullopt;
  return has_hidden_steps ? kForSharedBodies : kUnasked;
}

Parts described_parts(const Goal& goal, const Subject& subject, const Stake& stake, Effort& effort) {
  Parts parts = parts_of(goal.store(), system_of(goal), stake.most_places, effort);
  describe_parts(goal.store(), parts, subject.unrefined, subject.bodies, goal.budget);
  return parts;
}

// Runs `work`, and returns the reason if the rule declined. A term that is too large to list is no limit of the user's.
std::string unless_declined(absl::FunctionRef<void()> work) {
  try {
    work();
    return {};
  } catch (const Declined& declined) {
    return declined.what();
  } catch (const LimitReached& limit) {
    if (limit.limit() != Limit::size && limit.limit() != Limit::depth) throw;
    return limit.what();
  }
}

void add_fault(Wording::Fault fault, Note& note, Decision& decision) {
  for (Phrase& line : fault.lines) note.add(std::move(line));
  decision.findings.push_back(std::move(fault.finding));
}

// `outcome` says what became of the goal after the search for a real run had found none.
void add_diagnosis(const Wording& wording, const Study& study, const Solver& solver, const std::string& outcome,
                   Decision& decision) {
  const Diagnosis& diagnosis = solver.diagnosis();
  const bool is_flat = !study.bodies.empty() && !study.bodies.front().action;
  Note note{"transaction_faults",
            fmt::format("Where the {} are not atomic, by the {}", is_flat ? "threads" : "bodies", kRuleName)};
  if (!study.splits.empty()) {
    add_fault(wording.race(study.splits.front()), note, decision);
    const std::size_t more = study.splits.size() - 1;
    if (more > 0) note.add(fmt::format("  {} more {} not two-phase", more, more == 1 ? "body is" : "bodies are"));
  }
  if (!diagnosis.cycle.empty()) add_fault(wording.cycle(diagnosis.cycle), note, decision);
  if (diagnosis.dead_end) add_fault(wording.dead_end(*diagnosis.dead_end, diagnosis.is_dead_end_late), note, decision);
  if (note.lines.empty()) return;
  if (diagnosis.is_found_by_few) {
    note.add(
        fmt::format("the run is real, and was found by letting only {} move", wording.names(diagnosis.few_threads)));
  } else if (diagnosis.is_found_by_cycle) {
    note.add("the run is real, and was found by leading the threads into this circle");
  } else if (solver.failure()) {
    note.add("the run is real, and was found with the bodies split at such places");
  } else {
    note.add("no run with a bug was found with the threads involved; " + outcome);
  }
  decision.notes.insert(decision.notes.begin(), std::move(note));
}

Decision report(const Goal& goal, const Subject& subject, const Inquiry& inquiry, Verdict verdict) {
  const Study& study = *inquiry.study();
  const Solver& solver = *inquiry.solver();
  goal.budget.add_states(solver.states());
  const Wording wording(goal.specification, subject.steps, study);
  Decision decision{.verdict = verdict, .engine = "local"};
  // A run is real whatever the steps are like, so the report still says which of them stopped the abstract verdict.
  decision.rules.push_back({kRuleName, "one transaction at a time", !solver.failure()});
  add_diagnosis(wording, study, solver, "the bodies were split at such places, and the verdict covers that", decision);
  if (solver.failure()) decision.trace = inquiry.trace();
  if (solver.failure() && !decision.notes.empty()) return decision;
  const char* whole = subject.steps.empty() ? "Why the threads move in transactions" : "Why each body is atomic";
  Note note{"transactions",
            fmt::format("{}, by the transaction rule", decision.notes.empty() ? whole : "Why the rest is atomic")};
  for (const std::string& line : wording.reasons()) note.add(line);
  decision.notes.push_back(std::move(note));
  return decision;
}

Decision decide_by_transactions(const Goal& goal, Onward onward) {
  std::optional<Subject> subject;
  std::optional<Effort> effort;
  std::optional<Inquiry> inquiry;
  std::optional<Verdict> verdict;
  const std::string reason = unless_declined([&] {
    if (!may_apply(goal)) return;
    const auto stake = stake_in(goal, subject.emplace(goal.store(), goal.claim, goal.level, goal.budget));
    if (!stake) return;
    SolverOptions options = stake->search;
    // Only a symbolic engine can do better on a crowd.
    if (goal.options.engine != kAutomatic) options.most_states_if_crowded = SIZE_MAX;
    options.most_states =
        std::min<std::uint64_t>(options.most_states, goal.budget.limits().max_states - goal.budget.states());
    effort.emplace(goal.budget, stake->units);
    verdict =
        inquiry.emplace(goal, *subject, described_parts(goal, *subject, *stake, *effort), options, *effort).decide();
  });
  if (verdict) {
    Decision decision = report(goal, *subject, *inquiry, *verdict);
    if (!goal.options.certify) return decision;
    inquiry.reset();
    decision.certificate =
        with_own_budget(goal, [&](Budget& budget) { return certify_transactions(goal, *subject, *verdict, budget); });
    return decision;
  }
  Decision found;
  if (inquiry && inquiry->solver() != nullptr && !subject->steps.empty()) {
    add_diagnosis(Wording(goal.specification, subject->steps, *inquiry->study()), *inquiry->study(), *inquiry->solver(),
                  "the transaction rule gave way to the next method, as " + reason, found);
  }
  inquiry.reset();
  Decision decision = onward(goal);
  std::ranges::move(found.notes, std::back_inserter(decision.notes));
  std::ranges::move(found.findings, std::back_inserter(decision.findings));
  return decision;
}

void review_transactions(Specification& specification, ClaimResult& result, Budget& budget) {
  const Claim& claim = *result.claim;
  Store& store = specification.store;
  if (claim.steps.empty() && claim.own_steps.empty()) return;
  const CheckOptions options;
  unless_declined([&] {
    const Subject subject(store, claim, claim.steps.size(), budget);
    if (!has_components(store.processes, subject.unrefined)) return;
    Goal goal{specification, claim, options, budget, claim.steps.size(), claim.process, claim.formula};
    if (claim.kind == ClaimKind::satisfies && !claim.steps.empty())
      goal.formula = refine_formula(store, claim.formula, claim.steps, budget);
    if (!has_unseen_steps(goal, subject.leg)) return;
    if (!has_synchronised_body(goal, subject) &&
        std::ranges::none_of(shortening_of(goal, subject.leg).bodies, is_shared))
      return;
    goal.process = substitute(store, subject.unrefined, subject.bodies, budget);
    Effort effort(budget, kForSharedBodies.units);
    add_movers(goal, subject, described_parts(goal, subject, kForSharedBodies, effort), effort, result);
  });
}

}  // namespace
}  // namespace ssar::transaction

namespace ssar {

const CarryRule kTransactionRule{.decide = transaction::decide_by_transactions,
                                 .review = transaction::review_transactions};

}  // namespace ssar
