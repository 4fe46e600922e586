#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/phrases.h"
#include "engine/game/model_check.h"
#include "explain/abstraction/abstract_run.h"
#include "explain/advice.h"
#include "explain/pictures.h"
#include "explain/run_story.h"
#include "explain/suggestions.h"
#include "explain/verdict_changes.h"
#include "kernel/alphabet.h"
#include "kernel/on_demand.h"
#include "kernel/refine/body.h"
#include "kernel/refine/chain.h"
#include "kernel/refine/open_formula.h"
#include "kernel/refine/reduce.h"
#include "kernel/refine/substitution.h"
#include "replay/stepper.h"

namespace ssar {
namespace {

// A body that a modality of the formula follows only when nothing comes between its moves, though its surroundings have
// one of its actions too.
struct ExposedBody {
  ActionId action = ActionId::tau;
  ActionId shared = ActionId::tau;
};

// The actions at the leaves and in the synchronisation sets, each once, in the order of the text.
std::vector<ActionId> actions_in_play(const Store& store, ProcId process) {
  std::vector<ActionId> found;
  std::set<SetId> sets;
  for (const ProcId term : subterms(store.processes, process)) {
    const Proc node = store.processes[term];
    if (node.kind == ProcKind::action) found.push_back(node.action());
    if (node.kind == ProcKind::parallel) sets.insert(node.set());
  }
  std::set<ActionId> seen(found.begin(), found.end());
  for (const SetId set : sets) {
    std::ranges::copy_if(store.actions.members(set), std::back_inserter(found),
                         [&](ActionId action) { return seen.insert(action).second; });
  }
  return found;
}

// The bodies are those of the whole chain, as a later step can make a private body a shared one.
std::optional<ExposedBody> find_exposed_body(Store& store, ProcId process, std::span<const Step> steps,
                                             const std::set<Labels>& modalities, Budget& budget) {
  const Substitution bodies(store, steps, budget);
  absl::flat_hash_map<ActionId, std::size_t> owners;
  std::vector<std::pair<ActionId, BodyShape>> sequences;
  for (const ActionId action : actions_in_play(store, outline(store, process))) {
    const std::optional<ProcId> body = bodies.body(action);
    BodyShape shape = body ? shape_of(store.processes, *body, budget) : BodyShape{{action}};
    for (const ActionId part : shape.actions) ++owners[part];
    if (shape.has_sequence()) sequences.emplace_back(action, std::move(shape));
  }
  for (const auto& [action, shape] : sequences) {
    const auto shared = std::ranges::find_if(shape.actions, [&](ActionId part) { return owners[part] > 1; });
    if (shared == shape.actions.end()) continue;
    for (const Labels labels : modalities) {
      budget.tick();
      if (store.actions.contains(labels, action)) return ExposedBody{action, *shared};
    }
  }
  return std::nullopt;
}

class Adviser {
 public:
  Adviser(Specification& specification, ClaimResult& result, const Limits& limits)
      : specification_(specification),
        store_(specification.store),
        result_(result),
        claim_(*result.claim),
        limits_(limits) {}

  void advise() {
    if (result_.verdict == Verdict::fails) return warn_of_false_alarm();
    if (result_.analysis.uninterrupted) warn_of_interruptions();
    if (result_.caveats.empty() && !claim_.split_in_boxes.empty()) warn_of_split_boxes();
    if (result_.abstract_verdict == Verdict::fails) warn_of_lost_failure();
  }

 private:
  void warn(Caveat caveat, std::string message, const char* purpose, const std::optional<SuggestedClaim>& claim) {
    result_.caveats.push_back(caveat);
    Diagnostic warning{
        Severity::warning, claim_.name_span, std::move(message),
        fmt::format("{}, add{}", purpose, claim ? ": " + claim->text : " a claim `P[S] |= φ` whose φ is not refined")};
    if (claim) {
      result_.suggested_claims.push_back(*claim);
      warning.edits = {claim->edit};
    }
    result_.warnings.push_back(std::move(warning));
  }

  std::optional<ExposedBody> exposed_to(FormulaKind modality) {
    for (const Leg& leg : legs_of(store_, claim_, unlimited_)) {
      std::set<Labels> modalities;
      for (const FormulaId id : subformulas(store_.formulas, leg.claim.formula)) {
        if (store_.formulas[id].kind == modality) modalities.insert(store_.formulas[id].labels);
      }
      if (auto exposed = find_exposed_body(store_, leg.claim.process, leg.claim.steps, modalities, unlimited_))
        return exposed;
    }
    return std::nullopt;
  }

  std::optional<SuggestedClaim> claim_for_all_interleavings() {
    std::optional<SuggestedClaim> claim;
    if_room_allows([&] {
      Budget share(limits_for_explaining(limits_));
      claim = suggest_all_interleavings(specification_, claim_, share);
    });
    return claim;
  }

  void warn_of_interruptions() {
    if (const auto exposed = exposed_to(FormulaKind::box)) warn_of(*exposed, claim_for_all_interleavings());
  }

  // A refined diamond can neither start inside a body nor wait in one. Where the formula fails on all interleavings
  // too, that is not the cause.
  void warn_of_false_alarm() {
    const std::optional<std::string> body = body_that_stops_a_diamond();
    if (!body) return;
    Verdict interrupted = Verdict::unknown;
    if_room_allows([&] {
      if (store_.formulas.is_on_demand(claim_.formula)) return;
      Budget share(limits_for_explaining(limits_));
      const Substitution bodies(store_, substitutions_among(claim_.steps), share);
      const ProcId process = refine_process(store_, claim_.process, claim_.steps, share);
      const FormulaId formula = open_to_interruption(store_, claim_.interruptible.value_or(claim_.formula), bodies,
                                                     alphabet(store_, process), share);
      interrupted = verdict_of(model_check(store_, *make_state_space(store_, process, share), formula, share)->holds());
    });
    if (interrupted == Verdict::fails) return;
    const bool is_inside = !claim_.split_in_diamonds.empty();
    warn(Caveat::uninterrupted_runs,
         fmt::format("`{}` {} only because a refined formula does not interrupt bodies: it cannot start or wait inside "
                     "that of {}",
                     claim_.name, interrupted == Verdict::holds ? "fails" : "may fail", *body),
         "the form `P[S] |= φ` covers all interleavings; to check them",
         is_inside ? std::nullopt : claim_for_all_interleavings());
  }

  // Around a step inside the formula, the rest of the formula can lead into a body that is private too.
  std::optional<std::string> body_that_stops_a_diamond() {
    if (result_.analysis.uninterrupted && result_.decided_at > 0U) {
      if (const auto exposed = exposed_to(FormulaKind::diamond)) {
        return fmt::format("{}, which shares {} with its surroundings", store_.actions.label(exposed->action),
                           store_.actions.label(exposed->shared));
      }
    }
    std::set<ActionId> refined;
    for (const Step& step : steps_up_to(claim_, 0)) refined.insert(step.action);
    std::vector<std::string> names;
    for (const ActionId action : claim_.split_in_diamonds) {
      if (claim_.has_inner_refinement || refined.contains(action)) names.push_back(store_.actions.label(action));
    }
    return names.empty() ? std::nullopt : std::optional(listed(names, "or", 3));
  }

  // As in `P[S] |= F[S] && G[S]`, where no step is shared.
  void warn_of_split_boxes() {
    const Labels split{store_.actions.set(claim_.split_in_boxes)};
    const std::vector<Step> steps = substitutions_among(steps_up_to(claim_, claim_.steps.size()));
    const auto exposed = find_exposed_body(store_, unrefined_process(claim_), steps, {split}, unlimited_);
    if (exposed) warn_of(*exposed, std::nullopt);
  }

  void warn_of(ExposedBody exposed, const std::optional<SuggestedClaim>& claim) {
    warn(Caveat::uninterrupted_runs,
         fmt::format("`{}` holds only for uninterrupted runs of the body of {}, which shares {} with its surroundings",
                     claim_.name, store_.actions.label(exposed.action), store_.actions.label(exposed.shared)),
         "to check all interleavings", claim);
  }

  void warn_of_lost_failure() {
    const VerdictChange& change = result_.changes.back();
    // To mend a fault is what a new component is often for.
    if (has_replacement(std::span(claim_.steps).subspan(change.from, change.to - change.from))) return;
    std::vector<std::string> names;
    for (std::size_t at = change.from; at < change.to; ++at) {
      if (names.empty() || names.back() != claim_.steps[at].name) names.push_back(claim_.steps[at].name);
    }
    const bool is_formula = claim_.kind == ClaimKind::satisfies;
    warn(Caveat::not_on_the_abstract_system,
         fmt::format("`{}` fails on the abstract system and holds after step {}, which may have mended the fault or "
                     "only blocked the way to it",
                     claim_.name, listed(names, "or", 3)),
         is_formula ? "to see that nothing gets stuck" : "to see that the body can finish",
         is_formula ? suggest_deadlock_freedom(specification_, claim_)
                    : suggest_completion(specification_, claim_, change.from, unlimited_));
  }

  Specification& specification_;
  Store& store_;
  ClaimResult& result_;
  const Claim& claim_;
  const Limits& limits_;
  // A warning is part of the answer, and finding it costs no more than the analysis did, so no limit may end that.
  Budget unlimited_;
};

}  // namespace

void add_verdict_advice(Specification& specification, ClaimResult& result, const CheckOptions& options) {
  result.changes = find_verdict_changes(specification.store, result, options.limits);
  if (options.pictures) result.pictures = small_state_spaces(specification, result, options.limits);
  if (result.trace) tell_run(specification, result, options.limits);
  if_room_allows([&] {
    Budget budget(limits_for_explaining(options.limits));
    if (result.trace) add_abstract_run(specification, result, budget);
  });
  if (result.verdict != Verdict::unknown) Adviser(specification, result, options.limits).advise();
}

}  // namespace ssar
