// Evidence about the bisimilarities and simulation: classes and pairs for `holds`, a formula for `fails`.
#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <set>

#include "base/stack.h"
#include "verify/relation/system.h"

namespace ssar::verify {
namespace {

using SystemState = SetSystem::State;
using ClassOf = std::vector<SystemState>;

ClassOf read_classes(const nlohmann::json& list, std::size_t states) {
  ClassOf classes;
  for (const nlohmann::json& entry : as_list(list))
    classes.push_back(static_cast<SystemState>(index_below(entry, states)));
  if (classes.size() != states) throw Rejected("the classes do not list every state once");
  return classes;
}

// Each move out of a class must be open to all of its states, after taus within the class if those are `silent`.
// Returns the moves of the classes.
std::vector<SetSystem::Edges> check_bisimulation(SetSystem& system, const ClassOf& classes, bool silent,
                                                 Budget& budget) {
  std::vector<SetSystem::States> members(std::ranges::max(classes) + std::size_t{1});
  std::vector<SetSystem::States> inert_sources(classes.size());
  for (SystemState state = 0; state < classes.size(); ++state) members[classes[state]].push_back(state);
  std::vector<SetSystem::Edges> quotient(members.size());
  for (std::size_t own = 0; own < members.size(); ++own) {
    std::map<std::pair<ActionId, SystemState>, SetSystem::States> sources;
    for (const SystemState state : members[own]) {
      for (const auto& [action, target] : system.edges(state)) {
        const bool inert = silent && action == ActionId::tau && classes[target] == own;
        (inert ? inert_sources[target] : sources[{action, classes[target]}]).push_back(state);
      }
    }
    for (auto& [move, pending] : sources) {
      absl::flat_hash_set<SystemState> able;
      while (!pending.empty()) {
        budget.tick();
        const SystemState state = pending.back();
        pending.pop_back();
        if (able.insert(state).second) std::ranges::copy(inert_sources[state], std::back_inserter(pending));
      }
      if (able.size() != members[own].size()) throw Rejected("a state cannot match a move of another in its class");
      quotient[own].push_back(move);
    }
  }
  return quotient;
}

// The states of a class must have the same weak moves into classes.
void check_weak_bisimulation(SetSystem& system, const ClassOf& classes) {
  std::map<std::size_t, std::set<std::pair<ActionId, std::size_t>>> moves_of_class;
  for (SystemState state = 0; state < classes.size(); ++state) {
    std::set<std::pair<ActionId, std::size_t>> moves;
    const SetSystem::States before = system.close({state});
    std::set<ActionId> actions{ActionId::tau};
    for (const SystemState source : before) {
      for (const auto& edge : system.edges(source)) actions.insert(edge.first);
    }
    for (const ActionId action : actions) {
      for (const SystemState target : action == ActionId::tau ? before : system.close(system.step(before, action))) {
        moves.emplace(action, classes[target]);
      }
    }
    if (moves_of_class.try_emplace(classes[state], moves).first->second != moves) {
      throw Rejected("two states of one weak class have different weak moves");
    }
  }
}

void check_simulation(SetSystem& system, const nlohmann::json& list, SystemState leader, SystemState follower) {
  const std::size_t size = system.explore();
  std::set<std::pair<SystemState, SystemState>> pairs;
  for (const nlohmann::json& pair : as_list(list)) {
    pairs.emplace(index_below(pair.at(0), size), index_below(pair.at(1), size));
  }
  const auto related = [&](SystemState one, SystemState other) { return one == other || pairs.contains({one, other}); };
  if (!related(leader, follower)) throw Rejected("the initial states are not related");
  for (const auto& [one, other] : pairs) {
    for (const auto& move : system.edges(one)) {
      const auto answers = [&](SystemState answer) { return related(move.second, answer); };
      if (std::ranges::none_of(system.step({other}, move.first), answers)) throw Rejected("a move has no answer");
    }
  }
}

void check_related(const Obligation& obligation, const nlohmann::json& evidence) {
  const ClaimKind kind = obligation.claim.kind;
  SetSystem system(obligation);
  const SystemState first = system.add(obligation.process);
  system.explore();
  const SystemState second = system.add(obligation.claim.other);
  const ClassOf classes = read_classes(evidence.at("classes"), system.explore());
  const bool silent = kind == ClaimKind::branching_bisimilar || kind == ClaimKind::weakly_bisimilar;
  SetSystem quotient(obligation, check_bisimulation(system, classes, silent, obligation.budget));
  SystemState left = classes[first];
  SystemState right = classes[second];
  if (kind == ClaimKind::simulates) return check_simulation(quotient, evidence.at("pairs"), right, left);
  if (kind == ClaimKind::weakly_bisimilar) {
    const ClassOf weak = read_classes(evidence.at("weak_classes"), quotient.explore());
    check_weak_bisimulation(quotient, weak);
    left = weak[left];
    right = weak[right];
  }
  if (left != right) throw Rejected("the initial states are in different classes");
}

// Reads the formula in the logic of the claim's relation, so that whatever it says, the relation preserves it.
class ObservationEvaluator {
 public:
  ObservationEvaluator(const Obligation& obligation, const nlohmann::json& list, ProcId process)
      : kind_(obligation.claim.kind), system_(obligation), initial_(system_.add(process)) {
    for (const nlohmann::json& entry : as_list(list)) {
      Part part{entry.at(0).get<bool>(), obligation.store.actions.from_label(entry.at(1).get<std::string>())};
      for (const nlohmann::json& below : as_list(entry.at(2))) part.before.push_back(index_below(below, parts_.size()));
      for (const nlohmann::json& below : as_list(entry.at(3))) part.after.push_back(index_below(below, parts_.size()));
      if ((part.negated && kind_ == ClaimKind::simulates) ||
          (!part.before.empty() && kind_ != ClaimKind::branching_bisimilar)) {
        throw Rejected("the formula says more than the relation preserves");
      }
      parts_.push_back(std::move(part));
    }
    if (parts_.empty()) throw Rejected("the formula is empty");
  }

  bool holds() { return holds(parts_.size() - 1, initial_); }

 private:
  struct Part {
    bool negated = false;
    ActionId action = ActionId::tau;
    std::vector<std::size_t> before;
    std::vector<std::size_t> after;
  };

  bool holds(std::size_t number, SystemState state) {
    guard_stack();
    if (const auto known = values_.find({number, state}); known != values_.end()) return known->second;
    const Part& part = parts_[number];
    const auto all_hold = [&](const std::vector<std::size_t>& parts, SystemState at) {
      return std::ranges::all_of(parts, [&](std::size_t below) { return holds(below, at); });
    };
    const bool silent = kind_ == ClaimKind::branching_bisimilar || kind_ == ClaimKind::weakly_bisimilar;
    SetSystem::States sources = silent ? system_.close({state}) : SetSystem::States{state};
    std::erase_if(sources, [&](SystemState source) { return !all_hold(part.before, source); });
    SetSystem::States targets = system_.step(sources, part.action);
    if (kind_ == ClaimKind::weakly_bisimilar) targets = system_.close(targets);
    if (silent && part.action == ActionId::tau) std::ranges::copy(sources, std::back_inserter(targets));
    const bool seen = std::ranges::any_of(targets, [&](SystemState target) { return all_hold(part.after, target); });
    return values_[{number, state}] = seen != part.negated;
  }

  ClaimKind kind_;
  SetSystem system_;
  SystemState initial_;
  std::vector<Part> parts_;
  absl::flat_hash_map<std::pair<std::size_t, SystemState>, bool> values_;
};

void check_distinguished(const Obligation& obligation, const nlohmann::json& evidence) {
  const bool left = ObservationEvaluator(obligation, evidence.at("formula"), obligation.process).holds();
  const bool right = ObservationEvaluator(obligation, evidence.at("formula"), obligation.claim.other).holds();
  if (left == right) throw Rejected("the formula does not tell the two sides apart");
  if (left && obligation.claim.kind == ClaimKind::simulates) throw Rejected("the formula holds of the wrong side");
}

}  // namespace

void check_relation(const Obligation& obligation, const nlohmann::json& evidence) {
  switch (obligation.claim.kind) {
    case ClaimKind::bisimilar:
    case ClaimKind::branching_bisimilar:
    case ClaimKind::weakly_bisimilar:
    case ClaimKind::simulates:
      return (obligation.verdict == Verdict::holds ? check_related : check_distinguished)(obligation, evidence);
    case ClaimKind::divergence_free:
    case ClaimKind::deadlock_and_divergence_free:
    case ClaimKind::deterministic:
    case ClaimKind::deterministic_and_divergence_free:
    case ClaimKind::trace_refinement:
    case ClaimKind::failures_refinement:
    case ClaimKind::failures_divergence_refinement: return check_trace_relation(obligation, evidence);
    default: throw Rejected("evidence about a relation shows nothing about this kind of claim");
  }
}

}  // namespace ssar::verify
