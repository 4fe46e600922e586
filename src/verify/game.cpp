#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/reachable.h"
#include "verify/cycles.h"
#include "verify/states.h"

namespace ssar::verify {
namespace {

using GamePosition = std::pair<PlainSystem::State, FormulaId>;

// The options of a formula, as evidence/strategy.h flattens it.
struct Turn {
  FormulaId top = FormulaId::truth;  // the formula, or a variable's body
  std::optional<Verdict> chooser;    // the verdict that the player who picks is after
  std::vector<FormulaId> here;
  std::vector<Formula> modalities;
};

Turn turn_at(const Formulas& formulas, FormulaId id) {
  Turn turn{formulas[id].kind == FormulaKind::variable ? formulas.equation(id).body.value() : id};
  const Formula top = formulas[turn.top];
  if (top.kind == FormulaKind::variable) turn.here.push_back(turn.top);
  if (!top.is_junction() && !top.is_modality()) return turn;
  const bool prover_picks = top.kind == FormulaKind::disjunction || top.kind == FormulaKind::diamond;
  const FormulaKind junction = prover_picks ? FormulaKind::disjunction : FormulaKind::conjunction;
  const FormulaKind modality = prover_picks ? FormulaKind::diamond : FormulaKind::box;
  turn.chooser = verdict_of(prover_picks);
  const auto opened = [&](FormulaId part) {
    return formulas[part].kind == junction ? formulas.children(part) : std::vector<FormulaId>{};
  };
  for (const FormulaId part : reachable(turn.top, opened)) {
    if (formulas[part].kind == modality) {
      turn.modalities.push_back(formulas[part]);
    } else if (formulas[part].kind != junction) {
      turn.here.push_back(part);
    }
  }
  return turn;
}

// A strategy wins when it answers every option of the loser, ends only where the verdict is plain, and has no cycle
// whose outermost fixed point is the loser's.
class StrategyChecker {
 public:
  StrategyChecker(const Obligation& obligation, const nlohmann::json& evidence)
      : obligation_(obligation),
        formulas_(obligation.store.formulas),
        system_(obligation),
        listed_(system_.list(obligation.process, evidence.at("states"))),
        entries_(as_list(evidence.at("positions"))) {}

  void check() {
    read_positions();
    if (positions_.empty() || positions_.front() != GamePosition{listed_.front(), obligation_.formula}) {
      throw Rejected("the strategy does not start at the process and the formula");
    }
    std::vector<CycleNode> graph;
    graph.reserve(positions_.size());
    for (std::size_t at = 0; at < positions_.size(); ++at) {
      const FormulaId formula = positions_[at].second;
      const bool unfolds = formulas_[formula].kind == FormulaKind::variable;
      graph.push_back({unfolds ? &formulas_.equation(formula) : nullptr, successors(at)});
    }
    const bool holds = obligation_.verdict == Verdict::holds;
    if (const auto at = find_bad_cycle(graph, holds ? Fixpoint::greatest : Fixpoint::least, obligation_.budget)) {
      reject(*at, holds ? "a least fixed point is unfolded for ever" : "a greatest fixed point is unfolded for ever");
    }
  }

 private:
  void read_positions() {
    const std::vector<FormulaId> parts = subformulas(formulas_, obligation_.formula);
    for (const nlohmann::json& entry : entries_) {
      obligation_.budget.tick();
      const GamePosition position{listed_[index_below(entry.at(0), listed_.size())],
                                  parts[index_below(entry.at(1), parts.size())]};
      if (!numbers_.emplace(position, positions_.size()).second) reject(positions_.size(), "it is listed twice");
      positions_.push_back(position);
      if (!turns_.contains(position.second)) turns_.emplace(position.second, turn_at(formulas_, position.second));
    }
  }

  // At least the edges with these labels. A wide state is sorted once, or n modalities on n edges would cost n².
  PlainSystem::Edges candidates(PlainSystem::State state, Labels labels) {
    constexpr std::size_t kFewEdges = 16;
    const PlainSystem::Edges& edges = system_.edges(state);
    const std::span<const ActionId> wanted = obligation_.store.actions.members(labels.among);
    if (edges.size() <= kFewEdges * wanted.size()) return edges;
    const auto [sorted, is_new] = sorted_edges_.try_emplace(state, edges);
    if (is_new) std::ranges::sort(sorted->second);
    PlainSystem::Edges found;
    for (const ActionId action : wanted) {
      auto edge = std::ranges::lower_bound(sorted->second, std::pair(action, PlainSystem::State{0}));
      for (; edge != sorted->second.end() && edge->first == action; ++edge) found.push_back(*edge);
    }
    return found;
  }

  std::vector<GamePosition> options(PlainSystem::State state, const Turn& turn) {
    std::vector<GamePosition> found;
    found.reserve(turn.here.size());
    for (const FormulaId part : turn.here) found.emplace_back(state, part);
    for (const Formula& modality : turn.modalities) {
      for (const auto& [action, target] : candidates(state, modality.labels)) {
        obligation_.budget.tick();
        if (obligation_.store.actions.contains(modality.labels, action)) found.emplace_back(target, modality.operand());
      }
    }
    return found;
  }

  std::vector<std::uint32_t> successors(std::size_t at) {
    const auto [state, formula] = positions_[at];
    const Turn& turn = turns_.at(formula);
    if (const auto value = atom(turn.top, state); value && verdict_of(*value) != obligation_.verdict) {
      reject(at, *value ? "the formula is true there" : "the formula is false there");
    }
    const bool winner_picks = turn.chooser == obligation_.verdict;
    if (entries_[at].size() != (winner_picks ? 3 : 2)) {
      reject(at, winner_picks ? "the winner must make one choice" : "the winner has no choice to make");
    }
    const std::vector<GamePosition> all = options(state, turn);
    if (winner_picks) {
      const std::size_t chosen = index_below(entries_[at].at(2), positions_.size());
      if (std::ranges::count(all, positions_[chosen]) == 0) reject(at, "the choice is not among the options");
      return {static_cast<std::uint32_t>(chosen)};
    }
    std::vector<std::uint32_t> next;
    for (const GamePosition& option : all) {
      const auto found = numbers_.find(option);
      if (found == numbers_.end()) reject(at, "an option of the loser has no answer");
      next.push_back(found->second);
    }
    return next;
  }

  std::optional<bool> atom(FormulaId formula, PlainSystem::State state) {
    switch (formulas_[formula].kind) {
      case FormulaKind::truth: return true;
      case FormulaKind::falsity: return false;
      case FormulaKind::terminated: return system_.terminated(state);
      case FormulaKind::not_terminated: return !system_.terminated(state);
      case FormulaKind::at:
      case FormulaKind::not_at: return system_.meets(state, formula);
      default: return std::nullopt;
    }
  }

  [[noreturn]] static void reject(std::size_t at, const char* reason) {
    throw Rejected(fmt::format("at position {} of the strategy, {}", at, reason));
  }

  const Obligation& obligation_;
  const Formulas& formulas_;
  PlainSystem system_;
  std::vector<PlainSystem::State> listed_;
  const nlohmann::json& entries_;
  std::vector<GamePosition> positions_;
  absl::flat_hash_map<GamePosition, std::uint32_t> numbers_;
  absl::flat_hash_map<FormulaId, Turn> turns_;
  absl::flat_hash_map<PlainSystem::State, PlainSystem::Edges> sorted_edges_;
};

}  // namespace

void check_game(const Obligation& obligation, const nlohmann::json& evidence) {
  if (!is_branching_time(obligation.store, obligation.claim)) {
    throw Rejected("a strategy shows nothing of this kind of claim");
  }
  StrategyChecker(obligation, evidence).check();
}

// `holds` takes all the states, and `fails` a way to a deadlock.
void check_deadlock(const Obligation& obligation, const nlohmann::json& evidence) {
  if (obligation.claim.kind != ClaimKind::deadlock_free) throw Rejected("the claim is not about deadlocks");
  PlainSystem system(obligation);
  const std::vector<PlainSystem::State> listed = system.list(obligation.process, evidence.at("states"));
  const auto is_deadlock = [&](PlainSystem::State state) {
    return system.edges(state).empty() && !system.terminated(state);
  };
  if (obligation.verdict == Verdict::fails) {
    if (!is_deadlock(listed.back())) throw Rejected("the last state is no deadlock");
    return;
  }
  const absl::flat_hash_set<PlainSystem::State> is_listed(listed.begin(), listed.end());
  for (std::size_t at = 0; at < listed.size(); ++at) {
    if (is_deadlock(listed[at])) throw Rejected(fmt::format("state {} is a deadlock", at));
    for (const auto& [action, target] : system.edges(listed[at])) {
      if (is_listed.contains(target)) continue;
      throw Rejected(
          fmt::format("{} leads from state {} to one that is not listed", obligation.store.actions.label(action), at));
    }
  }
}

}  // namespace ssar::verify
