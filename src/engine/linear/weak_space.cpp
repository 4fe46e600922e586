#include "engine/linear/weak_space.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

namespace ssar::linear {

// Drops repetitions, and adds what tau leads to.
void WeakSpace::close(std::vector<StateId>& states) {
  std::vector<StateId> members;
  const auto add = [&](StateId state) {
    budget_.tick();
    ++steps_;
    is_member_.grow_to(index(state) + std::size_t{1});
    if (!std::exchange(is_member_[index(state)], true)) members.push_back(state);
  };
  const auto forget = [&] {
    for (const StateId state : members) is_member_[index(state)] = false;
  };
  try {
    for (const StateId state : states) add(state);
    for (std::size_t head = 0; head < members.size();) {
      graph_.for_each_move(members[head++], [&](RunGraph::Label label, StateId target) {
        if (graph_.action(label) == ActionId::tau) add(target);
      });
    }
  } catch (const LimitReached&) {
    forget();  // a search goes on with what it has when the states run out
    throw;
  }
  forget();
  states = std::move(members);
}

void WeakSpace::moves(StateId state, std::vector<Move>& out) {
  constexpr std::size_t kOrdinarySteps = 128;
  if (steps_ - std::min(steps_, kOrdinarySteps * ++states_asked_) > allowance_) throw TooManyWeakMoves();
  std::vector<StateId> before{state};
  close(before);
  std::vector<std::pair<ActionId, std::vector<StateId>>> after;
  absl::flat_hash_map<ActionId, std::size_t> places;
  for (const StateId source : before) {
    graph_.for_each_move(source, [&](RunGraph::Label label, StateId target) {
      const ActionId action = graph_.action(label);
      if (action == ActionId::tau || action == ActionId::idle) return;
      const auto [entry, is_new] = places.try_emplace(action, after.size());
      if (is_new) after.emplace_back(action, std::vector<StateId>{});
      after[entry->second].second.push_back(target);
    });
  }
  for (auto& [action, targets] : after) {
    close(targets);
    for (const StateId target : targets) out.push_back({action, action, target});
  }
  for (const StateId target : before) out.push_back({ActionId::tau, ActionId::tau, target});
}

void WeakSpace::spell_out(StateId source, const Move& weak_move, std::vector<Move>& out) {
  using Stage = std::pair<StateId, bool>;  // and whether the visible action, if any, is behind
  const Stage first{source, weak_move.action == ActionId::tau};
  const Stage last{weak_move.target, true};
  absl::flat_hash_map<Stage, std::pair<Stage, Move>> origins{{first, {}}};
  std::vector<Stage> queue{first};
  for (std::size_t head = 0; !origins.contains(last); ++head) {
    const Stage stage = queue.at(head);
    graph_.for_each_move(stage.first, [&](RunGraph::Label label, StateId target) {
      budget_.tick();
      const bool is_silent = graph_.action(label) == ActionId::tau;
      if (!is_silent && (stage.second || graph_.action(label) != weak_move.action)) return;
      const Stage next{target, stage.second || !is_silent};
      if (origins.try_emplace(next, stage, graph_.move(label, target)).second) queue.push_back(next);
    });
  }
  const auto known = static_cast<std::ptrdiff_t>(out.size());
  for (Stage stage = last; stage != first; stage = origins.at(stage).first) out.push_back(origins.at(stage).second);
  std::reverse(out.begin() + known, out.end());
}

std::vector<Move> WeakSpace::spell_out(StateId start, const std::vector<Move>& weak_moves) {
  std::vector<Move> moves;
  for (const Move& move : weak_moves) spell_out(std::exchange(start, move.target), move, moves);
  return moves;
}

void WeakSpace::run_out(StateId state, Trace& run) {
  absl::flat_hash_map<StateId, std::ptrdiff_t> places;
  while (places.try_emplace(state, run.prefix.size()).second) {
    budget_.tick();
    if (!graph_.has(state)) graph_.fetch({&state, 1});
    const RunGraph::Entry first = graph_.read(state, graph_.first(state));
    if (first.label == RunGraph::kIdleLabel) return;
    run.prefix.push_back(graph_.move(first.label, first.target));
    state = first.target;
  }
  const auto turn = run.prefix.begin() + places.at(state);
  run.loop.assign(turn, run.prefix.end());
  run.prefix.erase(turn, run.prefix.end());
}

}  // namespace ssar::linear
