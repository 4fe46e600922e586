#include <fmt/core.h>

#include "carry/overtaking.h"
#include "carry/registry.h"
#include "carry/shorten.h"
#include "carry/transaction/certificate.h"
#include "carry/transaction/inquiry.h"
#include "carry/transaction/review.h"
#include "carry/transaction/wording.h"
#include "engine/certify.h"
#include "kernel/alphabet.h"
#include "kernel/on_demand.h"
#include "kernel/refine/body.h"
#include "kernel/refine/reduce.h"
#include "kernel/spawning.h"
#include "verify/steps/operands.h"

// The transaction rule of docs/transactions.md: the verdict of the serial system is that of all interleavings.

namespace ssar::transaction {
namespace {

constexpr std::size_t kMostTermsUnasked = 300'000;
// Where nothing says that the rule will apply, its analysis gets a few hundredths of what the engine has spent.
constexpr std::uint64_t kUnitsPerState = 1;
constexpr std::uint64_t kUnitsPerTerm = 20;    // to make the tables
constexpr std::uint64_t kUnitsPerPlace = 200;  // of a component that is listed as it is asked for

// How much the rule may spend to find out whether it applies, how much it must then promise, and how far it searches.
struct Stake {
  std::size_t most_places;
  std::uint64_t units;
  SolverOptions search;
};
constexpr Stake kForSharedBodies{200'000, 2'000'000'000, {.least_gain = 1, .most_states_if_crowded = 1'000'000}};
constexpr Stake kUnasked{
    5'000, 20'000'000, {.least_gain = 6, .most_states = 500'000, .most_states_if_crowded = 1000, .units = 500'000'000}};

bool has_components(const Goal& goal, ProcId term) {
  const Proc node = goal.store().processes[verify::behind_calls(goal.store(), term, goal.budget)];
  return node.is_relabelling() ? has_components(goal, node.left) : node.is_composition();
}

bool is_about_sharing(const Condition& condition) {
  return condition.name == std::string_view("fresh") || condition.name == std::string_view("outside_sets");
}

bool is_shared(const BodyOutcome& body) {
  return body.adds_states && std::ranges::any_of(body.obstacles, is_about_sharing);
}

bool is_unshared(const StepAnalysis& step) {
  return std::ranges::count_if(step.conditions,
                               [](const Condition& one) { return is_about_sharing(one) && one.met(); }) == 2;
}

bool may_apply(const Goal& goal) {
  // One who has written steps and names another engine wants to see that engine at work.
  const bool has_steps = !goal.claim.steps.empty() || !goal.claim.own_steps.empty() || goal.claim.has_inner_refinement;
  return goal.options.mode != Mode::a_priori && !(has_steps && lists_no_states(goal)) && is_of_known_kind(goal) &&
         has_components(goal, system_of(goal));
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

const Stake* stake_in(const Goal& goal, const Subject& subject) {
  ProcId process = system_of(goal);
  if (has_unseen_steps(goal, subject.leg)) {
    if (has_synchronised_body(goal, subject)) return &kForSharedBodies;
    const Shortening shortening = shortening_of(goal, subject.leg);
    if (std::ranges::any_of(shortening.bodies, is_shared)) return &kForSharedBodies;
    if (!shortening.adds_states()) return nullptr;
    process = shortening.process;
  }
  if (!goal.claim.has_inner_refinement) return goal.store().processes.size() > kMostTermsUnasked ? nullptr : &kUnasked;
  return spawns(goal.store().processes, process) || is_small_model(goal, process) ? nullptr : &kForSharedBodies;
}

Parts described_parts(const Goal& goal, const Subject& subject, std::size_t most_places, Effort& effort) {
  Parts parts = parts_of(goal.store(), system_of(goal), most_places, effort);
  describe_parts(goal.store(), parts, subject.unrefined, subject.bodies, effort.budget());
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

// The rule's tries at one goal.
class Attempts {
 public:
  Attempts(const Goal& goal, const Subject& subject, const Stake& stake)
      : goal_(goal), subject_(subject), stake_(stake), budget_(goal.budget), terms_(goal.store().processes.size()) {}

  // `work` is that of Overtaker::search.
  Search make(std::uint64_t work) {
    const std::uint64_t units = std::min(work, stake_.units / kUnitsPerState) * kUnitsPerState;
    bool wants_more = false;
    const std::string reason = unless_declined([&] {
      try {
        inquire(units);
      } catch (const TooCostly&) {
        wants_more = units < stake_.units;
        throw;
      } catch (const InputError&) {
        if (!goal_.store().processes.has_makers()) throw;
        throw Declined("a component meets a bad value where it runs alone");
      }
    });
    if (verdict_) return Search::succeeded;
    if (!wants_more && inquiry_ && inquiry_->solver() != nullptr && !subject_.steps.empty()) {
      add_diagnosis(Wording(goal_.specification, subject_.steps, *inquiry_->study()), *inquiry_->study(),
                    *inquiry_->solver(), "the transaction rule gave way to the next method, as " + reason, found_);
    }
    inquiry_.reset();
    return wants_more ? Search::wants_more : Search::hopeless;
  }

  // After a success.
  Decision decision() {
    const Verdict verdict = verdict_.value();
    Decision decision = report(goal_, subject_, inquiry_.value(), verdict);
    if (!goal_.options.certify) return decision;
    inquiry_.reset();
    decision.certificate =
        with_own_budget(goal_, [&](Budget& budget) { return certify_transactions(goal_, subject_, verdict, budget); });
    return decision;
  }

  // Adds to the next method's decision why the rule gave way.
  Decision with_findings(Decision decision) {
    std::ranges::move(found_.notes, std::back_inserter(decision.notes));
    std::ranges::move(found_.findings, std::back_inserter(decision.findings));
    return decision;
  }

 private:
  void inquire(std::uint64_t units) {
    Store& store = goal_.store();
    Effort& effort = effort_.emplace(budget_, units);
    if (&stake_ == &kUnasked) {
      effort.spend(kUnitsPerTerm * terms_);
      if (spawns(store.processes, outline(store, system_of(goal_)))) throw Declined("the process spawns");
    }
    SolverOptions options = stake_.search;
    // Only an engine that lists no states can do better on a crowd.
    if (goal_.options.engine == "local") options.most_states_if_crowded = SIZE_MAX;
    options.most_states = std::min<std::uint64_t>(options.most_states, budget_.limits().max_states - budget_.states());
    Parts parts = described_parts(goal_, subject_, std::min(stake_.most_places, units / kUnitsPerPlace), effort);
    verdict_ = inquiry_.emplace(goal_, subject_, std::move(parts), options, effort).decide();
  }

  const Goal& goal_;
  const Subject& subject_;
  const Stake& stake_;
  Budget budget_;
  std::size_t terms_;
  std::optional<Effort> effort_;
  std::optional<Inquiry> inquiry_;
  std::optional<Verdict> verdict_;
  Decision found_;
};

Decision decide_by_transactions(const Goal& goal, Onward onward) {
  std::optional<Subject> subject;
  const Stake* stake = nullptr;
  unless_declined([&] {
    if (may_apply(goal)) stake = stake_in(goal, subject.emplace(goal.store(), goal.claim, goal.level, goal.budget));
  });
  if (!subject || stake == nullptr) return onward(goal);
  Attempts attempts(goal, *subject, *stake);
  const auto attempt = [&](std::uint64_t work) { return attempts.make(work); };
  if (stake == &kForSharedBodies)
    return attempt(kBoundlessWork) == Search::succeeded ? attempts.decision() : attempts.with_findings(onward(goal));
  std::optional<Decision> decision = decide_unless_overtaken(goal, system_of(goal), onward, {attempt});
  return decision ? attempts.with_findings(std::move(*decision)) : attempts.decision();
}

void review_transactions(Specification& specification, ClaimResult& result, Budget& budget) {
  const Claim& claim = *result.claim;
  Store& store = specification.store;
  if (std::ranges::all_of(result.analysis.steps, is_unshared) &&
      std::ranges::all_of(result.analysis.own_steps, is_unshared))
    return;
  const CheckOptions options;
  unless_declined([&] {
    const Subject subject(store, claim, claim.steps.size(), budget);
    Goal goal{specification, claim, options, budget, claim.steps.size(), claim.process, claim.formula};
    if (!has_components(goal, subject.unrefined) || !has_unseen_steps(goal, subject.leg)) return;
    if (claim.kind == ClaimKind::satisfies && !claim.steps.empty())
      goal.formula = refine_formula(store, claim.formula, claim.steps, budget);
    if (!has_synchronised_body(goal, subject) &&
        std::ranges::none_of(shortening_of(goal, subject.leg).bodies, is_shared))
      return;
    goal.process = substitute(store, subject.unrefined, subject.bodies, budget);
    Effort effort(budget, kForSharedBodies.units);
    add_movers(goal, subject, described_parts(goal, subject, kForSharedBodies.most_places, effort), effort, result);
  });
}

}  // namespace
}  // namespace ssar::transaction

namespace ssar {

const CarryRule kTransactionRule{.decide = transaction::decide_by_transactions,
                                 .review = transaction::review_transactions};

}  // namespace ssar
