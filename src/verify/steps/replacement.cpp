#include "verify/steps/replacement.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "base/reachable.h"
#include "kernel/alphabet.h"
#include "kernel/on_demand.h"
#include "kernel/synchronisation.h"
#include "kernel/unfolded_equality.h"
#include "verify/relation/system.h"
#include "verify/steps/levels.h"
#include "verify/steps/waiting.h"

namespace ssar::verify {
namespace {

// The table of docs/replacement.md.
Needs needs_of(Store& store, const Claim& claim, Verdict verdict, Budget& budget) {
  const bool holds = verdict == Verdict::holds;
  if (claim.kind == ClaimKind::satisfies) {
    if (!is_branching_time(store, claim)) return {};
    return needs_of_formula(store, holds ? claim.formula : negate(store.formulas, claim.formula), budget);
  }
  // The verdict survives less behaviour in the side that the step changes, or else more.
  const bool less = claim.kind == ClaimKind::deadlock_free ? holds : holds == claim.steps.front().on_other;
  switch (claim.kind) {
    case ClaimKind::deadlock_free:
    case ClaimKind::failures_refinement:
      return {true, {.none_new = !less, .none_lost = less}, {{less ? "no_new_failure" : "no_lost_failure"}}};
    case ClaimKind::divergence_free: return {true, {.none_new = holds, .none_lost = !holds}};
    case ClaimKind::branching_bisimilar:
    case ClaimKind::weakly_bisimilar: return {true};
    case ClaimKind::trace_refinement: return {true, {}, {{less ? "no_new_trace" : "no_lost_trace"}}};
    case ClaimKind::failures_divergence_refinement: return {true, {.none_new = true, .none_lost = true}};
    default: return {};
  }
}

// The classes are a branching bisimulation, over the states of the old component and then those of the new.
void check_divergences(const Obligation& obligation, const nlohmann::json& list, Divergences wanted) {
  if (!wanted.none_new && !wanted.none_lost) return;
  SetSystem system(obligation);
  system.add(obligation.process);
  const std::size_t old_states = system.explore();
  system.add(obligation.claim.other);
  const std::size_t size = system.explore();
  std::vector<std::size_t> classes;
  for (const nlohmann::json& entry : as_list(list)) classes.push_back(index_below(entry, INT64_MAX));
  // A state is calm once all its taus within its class lead to calm states.
  std::vector<std::size_t> open_taus(size);
  std::vector<SetSystem::States> sources(size);
  SetSystem::States calm;
  for (SetSystem::State state = 0; state < size; ++state) {
    for (const SetSystem::State target : system.step({state}, ActionId::tau)) {
      if (classes.at(target) != classes.at(state)) continue;
      ++open_taus[state];
      sources[target].push_back(state);
    }
    if (open_taus[state] == 0) calm.push_back(state);
  }
  std::set<std::pair<std::size_t, bool>> has_calm;
  for (std::size_t at = 0; at < calm.size(); ++at) {
    has_calm.emplace(classes[calm[at]], calm[at] >= old_states);
    for (const SetSystem::State source : sources[calm[at]]) {
      if (--open_taus[source] == 0) calm.push_back(source);
    }
  }
  for (std::size_t state = 0; state < size; ++state) {
    const bool is_new = state >= old_states;
    if (open_taus[state] > 0 && (is_new ? wanted.none_new : wanted.none_lost) &&
        has_calm.contains({classes[state], !is_new}))
      throw Rejected(fmt::format("the {} component can diverge where the other cannot", is_new ? "new" : "old"));
  }
}

std::vector<ProcId> parts_of_network(const Processes& processes, ProcId process) {
  return reachable(process, [&](ProcId part) {
    const bool leads_on = processes[part].kind == ProcKind::call || holds_components(processes[part]);
    return leads_on ? ListedTerms{processes}.children(part) : std::vector<ProcId>{};
  });
}

// The rules for substitutions assume what the front end has checked for the order in which they were written.
void require_meaning(Store& store, ProcId process, const Step& step, Budget& budget) {
  Actions& actions = store.actions;
  std::vector<ActionId> touched = runs_of(store.processes, step.body, budget).actions;
  touched.push_back(step.action);
  const auto is_touched = [&](ActionId action, bool as_it_is) {
    const bool is_co = actions[action].is_co;
    return (is_co || as_it_is) && std::ranges::count(touched, is_co ? actions.co(action) : action) > 0;
  };
  for (const ProcId part : subterms(store.processes, outline(store, process))) {
    budget.tick();
    const Proc node = store.processes[part];
    std::vector<ActionId> named;
    if (node.kind == ProcKind::action) named.push_back(node.action());
    if (node.has_set()) std::ranges::copy(actions.members(node.set()), std::back_inserter(named));
    if (node.kind == ProcKind::rename) {
      for (const auto& [from, to] : store.processes[node.renaming()]) named.insert(named.end(), {from, to});
    }
    const bool stays = node.is_relabelling() && node.kind != ProcKind::hide;
    if (std::ranges::any_of(named, [&](ActionId action) { return is_touched(action, stays); }) ||
        (node.kind == ProcKind::product && actions.contains(leaf_actions(store, part), step.action))) {
      throw Rejected(fmt::format("{} cannot be refined before the postponed replacements", actions.label(step.action)));
    }
  }
}

bool lets_tau_pass(Store& store, ProcId process, ProcId component) {
  const Processes& processes = store.processes;
  return std::ranges::all_of(parts_of_network(processes, process), [&](ProcId part) {
    return !processes[part].is_relabelling() ||
           relabel(store, processes[part], ActionId::tau) == Shown{ActionId::tau} ||
           std::ranges::count(parts_of_network(processes, part), component) == 0;
  });
}

}  // namespace

std::pair<ProcId, ProcId> with_visible_end(Store& store, ProcId old_one, ProcId new_one) {
  const SetId taken = store.actions.unite(alphabet(store, old_one), alphabet(store, new_one));
  std::string name = "end";
  while (store.actions.contains(taken, store.actions.make(name))) name += "_";
  const ProcId end = store.processes.action(store.actions.make(name));
  return {store.processes.sequence(old_one, end), store.processes.sequence(new_one, end)};
}

void require_like_components(Store& store, const Claim& claim, Verdict verdict, const nlohmann::json& evidence,
                             Budget& budget) {
  const Step& step = claim.steps.front();
  const ProcId process = step.on_other ? claim.other : claim.process;
  std::vector<ProcId> replaced;
  replace(store, process, step, replaced, budget);
  if (as_list(evidence).size() != replaced.size()) throw Rejected("the evidence is for other components");
  std::vector<FormulaId> formulas{claim.formula};
  for (const Fairness& one : claim.fairness) formulas.insert(formulas.end(), {one.trigger, one.response});
  if (std::ranges::any_of(formulas, [&](FormulaId formula) { return has_call_test(store.formulas, formula); }))
    throw Rejected("no verdict of a formula with `at` carries through a replacement");
  const Needs needs = needs_of(store, claim, verdict, budget);
  for (std::size_t at = 0; at < replaced.size(); ++at) {
    const nlohmann::json& shown = evidence.at(at);
    const std::pair<ProcId, ProcId> ended = with_visible_end(store, replaced[at], step.body);
    const auto check = [&](ClaimKind kind, bool is_reversed, const std::string& key) {
      const Claim relation{.kind = kind, .other = is_reversed ? ended.first : ended.second};
      const Obligation obligation{
          store, relation, {}, is_reversed ? ended.second : ended.first, FormulaId::truth, Verdict::holds, budget};
      check_relation(obligation, shown.at(key));
      if (kind == ClaimKind::branching_bisimilar)
        check_divergences(obligation, shown.at(key).at("classes"), needs.divergences);
    };
    if (shown.contains("bisimilar")) {
      check(ClaimKind::bisimilar, false, "bisimilar");
    } else if (!needs.ignores_tau || !lets_tau_pass(store, process, replaced[at])) {
      throw Rejected(fmt::format("only bisimilarity carries the verdict through the replacement of {}",
                                 step.component.value().name));
    } else if (shown.contains("branching_bisimilar") || !needs.refinements) {
      check(ClaimKind::branching_bisimilar, false, "branching_bisimilar");
    } else {
      for (const std::string& key : *needs.refinements) {
        check(key.ends_with("trace") ? ClaimKind::trace_refinement : ClaimKind::failures_refinement,
              key.starts_with("no_lost"), key);
      }
    }
  }
}

Claim reorder(Store& store, const Claim& claim, std::size_t level, const nlohmann::json& positions, Budget& budget) {
  std::vector<bool> is_late(level);
  for (const nlohmann::json& position : as_list(positions)) is_late[index_below(position, level)] = true;
  Claim reordered = claim;
  reordered.steps.clear();
  std::vector<Step> late;
  for (std::size_t at = 0; at < level; ++at) {
    const Step& step = claim.steps[at];
    if (is_late[at] && !step.replaces()) throw Rejected("a step that is no replacement is postponed");
    (is_late[at] ? late : reordered.steps).push_back(step);
    if (step.replaces()) continue;
    const Bodies bodies = compose_steps(store, std::span(&step, 1), budget);
    for (Step& passed : late) passed.body = reduce(store, passed.body, bodies, budget);
  }
  reordered.steps.insert(reordered.steps.end(), late.begin(), late.end());
  Claim above = reordered;
  for (const Step& step : reordered.steps) {
    if (!step.replaces()) require_meaning(store, above.process, step, budget);
    above = claim_from(store, above, 1, budget);
  }
  const Claim wanted = claim_from(store, claim, level, budget);
  reordered.other = wanted.other;
  const Claim reached = claim_from(store, reordered, level, budget);
  if (!are_one_term(store.processes, wanted.process, reached.process) ||
      !are_one_term(store.processes, wanted.other, reached.other))
    throw Rejected("the steps lead to another system in this order");
  return reordered;
}

}  // namespace ssar::verify
