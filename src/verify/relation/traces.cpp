// Evidence about `divergence free` and CSP's refinements: an invariant for `holds`, a trace for `fails`.
#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>
#include <set>

#include "verify/relation/system.h"

namespace ssar::verify {
namespace {

using StateSet = SetSystem::States;

// After each trace, each stable state offers all that any state there does.
void check_determinism(SetSystem& system) {
  std::set<StateSet> seen;
  for (std::vector<StateSet> pending{system.close({0})}; !pending.empty();) {
    const auto [states, is_new] = seen.insert(std::move(pending.back()));
    pending.pop_back();
    if (!is_new) continue;
    std::set<ActionId> possible;
    for (const SetSystem::State state : *states) {
      for (const auto& edge : system.edges(state)) possible.insert(edge.first);
    }
    possible.erase(ActionId::tau);
    for (const ActionId action : possible) {
      for (const SetSystem::State state : *states) {
        if (system.refuses(state, [&](ActionId own) { return own == action; }))
          throw Rejected("the process can refuse what it can do");
      }
      pending.push_back(system.close(system.step(*states, action)));
    }
  }
}

bool has_deadlock(SetSystem& system, const StateSet& states) {
  return std::ranges::any_of(
      states, [&](SetSystem::State state) { return system.edges(state).empty() && !system.terminated(state); });
}

// These claims need no evidence: the checker looks itself.
void check_lone_process(const Obligation& obligation) {
  const ClaimKind kind = obligation.claim.kind;
  SetSystem system(obligation);
  system.add(obligation.process);
  StateSet all(system.explore());
  std::iota(all.begin(), all.end(), 0);
  if (kind != ClaimKind::deterministic && system.has_tau_cycle(all)) throw Rejected("the process has a cycle of tau");
  if (kind == ClaimKind::divergence_free) return;
  if (kind != ClaimKind::deadlock_and_divergence_free) return check_determinism(system);
  if (has_deadlock(system, all)) throw Rejected("the process has a deadlock");
}

// A pair says that some of the states which the specification can be in are enough for a state of the implementation.
class RefinementInvariant {
 public:
  RefinementInvariant(const Obligation& obligation, const nlohmann::json& evidence)
      : kind_(obligation.claim.kind), specification_(obligation), implementation_(obligation) {
    specification_.add(obligation.process);
    implementation_.add(obligation.claim.other);
    const std::size_t size = specification_.explore();
    sets_of_.resize(implementation_.explore());
    for (const nlohmann::json& list : as_list(evidence.at("sets"))) {
      std::set<SetSystem::State> states;
      for (const nlohmann::json& state : as_list(list)) states.insert(index_below(state, size));
      if (states.empty()) throw Rejected("a set of states is empty");
      sets_.push_back(specification_.close({states.begin(), states.end()}));
      allows_all_.push_back(sees_divergence() && specification_.has_tau_cycle(sets_.back()));
      numbers_.emplace(sets_.back(), sets_.size() - 1);
    }
    for (const nlohmann::json& pair : as_list(evidence.at("pairs"))) {
      sets_of_[index_below(pair.at(0), sets_of_.size())].insert(index_below(pair.at(1), sets_.size()));
    }
  }

  void check() {
    require_covered(0, specification_.close({0}));
    StateSet must_converge;
    for (SetSystem::State state = 0; state < sets_of_.size(); ++state) {
      for (const std::size_t set : sets_of_[state]) {
        if (allows_all_[set]) continue;
        check_pair(state, sets_[set]);
        if (must_converge.empty() || must_converge.back() != state) must_converge.push_back(state);
      }
    }
    if (sees_divergence() && implementation_.has_tau_cycle(implementation_.close(must_converge))) {
      throw Rejected("the right side can diverge where the left is not shown to");
    }
  }

 private:
  bool sees_divergence() const { return kind_ == ClaimKind::failures_divergence_refinement; }

  void require_covered(SetSystem::State state, const StateSet& possible) const {
    const auto same = numbers_.find(possible);
    if (same != numbers_.end() && sets_of_[state].contains(same->second)) return;
    const auto within = [&](std::size_t set) { return std::ranges::includes(possible, sets_[set]); };
    if (std::ranges::none_of(sets_of_[state], within)) throw Rejected("a move of the right side leads to no pair");
  }

  void check_pair(SetSystem::State state, const StateSet& set) {
    std::set<ActionId> offered;
    for (const auto& [action, target] : implementation_.edges(state)) {
      offered.insert(action);
      require_covered(target, action == ActionId::tau ? set : specification_.close(specification_.step(set, action)));
    }
    if (kind_ == ClaimKind::trace_refinement || offered.contains(ActionId::tau)) return;
    const auto refuses_as_much = [&](SetSystem::State other) {
      return specification_.refuses(other, [&](ActionId action) { return !offered.contains(action); });
    };
    if (std::ranges::none_of(set, refuses_as_much)) throw Rejected("the right side refuses more than the left");
  }

  ClaimKind kind_;
  SetSystem specification_;
  SetSystem implementation_;
  std::vector<StateSet> sets_;
  std::vector<bool> allows_all_;
  absl::flat_hash_map<StateSet, std::size_t> numbers_;
  std::vector<std::set<std::size_t>> sets_of_;  // for each state of the implementation
};

std::vector<ActionId> read_visible_actions(const Obligation& obligation, const nlohmann::json& list) {
  std::vector<ActionId> actions;
  for (const nlohmann::json& label : as_list(list)) {
    actions.push_back(obligation.store.actions.from_label(label.get<std::string>()));
    if (actions.back() == ActionId::tau) throw Rejected("tau is in no trace and in no refusal");
  }
  return actions;
}

// Whether the process has the trace with its ending. With `chaos`, a divergence on the way stands for everything.
bool has_behaviour(const Obligation& obligation, const nlohmann::json& evidence, ProcId process, bool chaos) {
  SetSystem system(obligation);
  StateSet states = system.close({system.add(process)});
  for (const ActionId action : read_visible_actions(obligation, evidence.at("trace"))) {
    if (chaos && system.has_tau_cycle(states)) return true;
    states = system.close(system.step(states, action));
  }
  if (chaos && system.has_tau_cycle(states)) return true;
  if (evidence.contains("divergence")) return system.has_tau_cycle(states);
  if (!evidence.contains("refusal")) return !states.empty();
  const std::vector<ActionId> refusal = read_visible_actions(obligation, evidence.at("refusal"));
  return std::ranges::any_of(states, [&](SetSystem::State state) {
    return system.refuses(state, [&](ActionId action) { return std::ranges::count(refusal, action) > 0; });
  });
}

void check_own_violation(const Obligation& obligation, const nlohmann::json& evidence) {
  const ClaimKind kind = obligation.claim.kind;
  SetSystem system(obligation);
  StateSet states = system.close({system.add(obligation.process)});
  for (const ActionId action : read_visible_actions(obligation, evidence.at("trace"))) {
    states = system.close(system.step(states, action));
  }
  bool is_shown = false;
  if (evidence.contains("divergence")) {
    is_shown = kind != ClaimKind::deterministic && system.has_tau_cycle(states);
  } else if (kind == ClaimKind::deadlock_and_divergence_free) {
    is_shown = has_deadlock(system, states);
  } else {
    const std::vector<ActionId> refusal = read_visible_actions(obligation, evidence.at("refusal"));
    is_shown = refusal.size() == 1 && !system.step(states, refusal.front()).empty() &&
               has_behaviour(obligation, evidence, obligation.process, false);
  }
  if (!is_shown) throw Rejected("the process does not have the trace with an ending that the claim forbids");
}

void check_violation(const Obligation& obligation, const nlohmann::json& evidence) {
  const ClaimKind kind = obligation.claim.kind;
  const bool chaos = kind == ClaimKind::failures_divergence_refinement;
  const bool alone = kind == ClaimKind::divergence_free;
  if ((!chaos && evidence.contains("divergence") != alone) ||
      (kind == ClaimKind::trace_refinement && evidence.contains("refusal"))) {
    throw Rejected("the claim does not speak of what the trace ends in");
  }
  if (!has_behaviour(obligation, evidence, alone ? obligation.process : obligation.claim.other, false)) {
    throw Rejected("the process does not have the trace with its ending");
  }
  if (!alone && has_behaviour(obligation, evidence, obligation.process, chaos)) {
    throw Rejected("the left side allows the trace with its ending");
  }
}

}  // namespace

void check_trace_relation(const Obligation& obligation, const nlohmann::json& evidence) {
  const bool is_own = is_about_itself(obligation.claim.kind);
  if (obligation.verdict == Verdict::fails)
    return (is_own ? check_own_violation : check_violation)(obligation, evidence);
  if (is_own || obligation.claim.kind == ClaimKind::divergence_free) return check_lone_process(obligation);
  RefinementInvariant(obligation, evidence).check();
}

}  // namespace ssar::verify
