#include "verify/steps/regions.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "kernel/alphabet.h"
#include "kernel/claim_data.h"
#include "verify/steps/shortening.h"

namespace ssar::verify {
namespace {

using Place = PlainSystem::State;

// Whether each place leads to one that stays: by some way, or else by every way.
bool all_get_out(const Regions& regions, bool by_every_way) {
  std::vector<std::vector<Place>> sources(regions.exits.size());
  std::vector<std::size_t> missing(regions.exits.size());
  std::vector<Place> out;
  for (Place place = 0; place < regions.exits.size(); ++place) {
    if (regions.stays(place)) {
      out.push_back(place);
      continue;
    }
    const PlainSystem::Edges& edges = regions.table->edges(place);
    missing[place] = by_every_way ? edges.size() : 1;
    for (const auto& edge : edges) sources[edge.second].push_back(place);
  }
  for (std::size_t at = 0; at < out.size(); ++at) {
    for (const Place source : sources[out[at]]) {
      if (missing[source] > 0 && --missing[source] == 0) out.push_back(source);
    }
  }
  return out.size() == regions.exits.size();
}

// Puts the abstract moves and the bodies together, and compares that with the component.
Regions give_back(const Obligation& obligation, const Operands& operands, const nlohmann::json& entry) {
  Regions regions{index_below(entry.at("component"), operands.terms().size()),
                  std::make_shared<PlainSystem>(obligation)};
  regions.table->add(operands.terms()[regions.component]);
  const std::size_t size = regions.table->explore();
  const auto reject = [&](const char* reason, Place place) {
    throw Rejected(
        fmt::format("the steps do not give component {} back: place {} {}", regions.component, place, reason));
  };
  std::vector<std::set<std::pair<std::string, Place>>> given(size);
  std::vector<const nlohmann::json*> owners(size, &entry);
  for (Place place = 0; place < size; ++place) regions.exits.push_back(place);
  const auto add_moves = [&](const nlohmann::json& owner) {
    for (const nlohmann::json& move : as_list(owner.at("moves"))) {
      obligation.budget.tick();
      const Place from = index_below(move.at(0), size);
      if (std::exchange(owners[from], &owner) != &owner && !given[from].empty()) reject("is in two parts", from);
      given[from].emplace(move.at(1).get<std::string>(), index_below(move.at(2), size));
      if (&owner != &entry) regions.exits[from] = index_below(owner.at("exit"), size);
    }
  };
  add_moves(entry);
  for (const nlohmann::json& step : as_list(entry.at("steps"))) add_moves(step);
  for (Place place = 0; place < size; ++place) {
    std::set<std::pair<std::string, Place>> real;
    for (const auto& [action, target] : regions.table->edges(place))
      real.emplace(obligation.store.actions.label(action), target);
    if (real != given[place]) reject("has other moves", place);
  }
  return regions;
}

}  // namespace

std::set<std::string_view> unmet_conditions(const Obligation& obligation, Operands& operands,
                                            std::span<const Regions> proposals) {
  Store& store = obligation.store;
  std::set<std::string_view> unmet;
  std::set<ActionId> inner;
  bool loops = false;
  for (const Regions& regions : proposals) {
    std::set<ActionId> own;
    for (Place place = 0; place < regions.exits.size(); ++place) {
      if (regions.stays(place)) continue;
      for (const auto& [action, target] : regions.table->edges(place)) {
        own.insert(action);
        if (regions.exits[target] != regions.exits[place]) unmet.insert("one_way_out");
      }
    }
    for (const ActionId action : own) {
      const std::optional<Move> shown = operands.shown_if_private(regions.component, {action, action});
      shown ? void(inner.insert(shown->action)) : void(unmet.insert("private"));
    }
    if (!all_get_out(regions, false)) unmet.insert("finishes");
    loops = loops || !all_get_out(regions, true);
  }
  if (obligation.claim.kind == ClaimKind::deadlock_free) return unmet;
  if (!is_branching_time(store, obligation.claim) || find_call_test(store, obligation.claim)) return {"kind_of_claim"};
  // Any move may lead into a region.
  const std::span<const ActionId> first = store.actions.members(alphabet(store, obligation.process));
  Runs shown{.first = {first.begin(), first.end()}, .later = {inner.begin(), inner.end()}};
  if (!is_ignored_under_way(obligation, shown)) {
    unmet.insert("moves_ignored");
  } else if (shown.loops = loops; loops && !is_ignored_under_way(obligation, shown)) {
    unmet.insert("loop_ignored");
  }
  return unmet;
}

// The calls are kept, so that two places are never one state.
std::vector<ProcId> cut_component(Store& store, ProcId written, const Regions& regions) {
  Processes& processes = store.processes;
  const Definition like = processes[written].kind == ProcKind::call ? processes.called(written) : Definition{"Part"};
  std::vector<ProcId> calls(regions.exits.size(), ProcId::stop);
  for (const Place exit : regions.exits) {
    if (calls[exit] == ProcId::stop)
      calls[exit] = processes.call(processes.declare(like.name, like.span, {.is_kept = true}));
  }
  std::vector<ProcId> images;
  for (Place place = 0; place < calls.size(); ++place) {
    images.push_back(calls[regions.exits[place]]);
    if (calls[place] == ProcId::stop) continue;
    std::vector<ProcId> branches;
    for (const auto& [action, target] : regions.table->edges(place))
      branches.push_back(processes.sequence(processes.action(action), calls[regions.exits[target]]));
    processes.define(processes[calls[place]].definition(),
                     regions.table->terminated(place) ? ProcId::done : processes.choice(std::move(branches)));
  }
  return images;
}

Claim flat_claim(const Claim& claim, ProcId process) {
  Claim flat = claim;
  flat.process = flat.base = process;
  flat.own_steps.clear();
  return flat;
}

ProcId abstracted_process(const Obligation& obligation, const nlohmann::json& components) {
  if (!obligation.claim.steps.empty()) throw Rejected("a claim with shared steps is not abstracted");
  Operands operands(obligation.store, obligation.process, obligation.budget);
  std::vector<Regions> proposals;
  for (const nlohmann::json& entry : as_list(components)) proposals.push_back(give_back(obligation, operands, entry));
  for (const std::string_view condition : unmet_conditions(obligation, operands, proposals))
    throw Rejected(fmt::format("the steps of the abstraction do not meet `{}`", condition));
  std::vector<ProcId> terms = operands.terms();
  for (const Regions& regions : proposals)
    terms[regions.component] = cut_component(obligation.store, operands.terms()[regions.component], regions).front();
  return operands.with(terms);
}

}  // namespace ssar::verify
