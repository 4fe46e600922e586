#include "carry/transaction/probe.h"

#include <map>
#include <set>

namespace ssar::transaction {
namespace {

constexpr Solo::Node kMostNodesToLead = 5000;
constexpr Solo::Node kMostNodesToAsk = 64;
constexpr std::size_t kMostAttemptsToAsk = 8;
constexpr int kMostRounds = 8;

}  // namespace

bool Probe::lead(ThreadId thread, Run& run, State& state, absl::FunctionRef<bool(Place, bool)> is_goal) {
  solo_.start(state, thread);
  for (Solo::Node node = 0; node < std::min(solo_.size(), kMostNodesToLead); ++node) {
    const bool can_move = solo_.expand(node);
    if (!is_goal(solo_.place(node), can_move)) continue;
    const std::size_t before = run.size();
    solo_.append_way(node, run);
    for (const Turn& turn : std::span(run).subspan(before)) system_.take(turn, state);
    return true;
  }
  return false;
}

std::optional<Failure> Probe::after(Run run) {
  if (auto failure = judge(run)) return failure;
  State state = system_.after(run);
  const std::size_t given = run.size();
  std::size_t before = SIZE_MAX;
  for (int round = 0; round < kMostRounds && std::exchange(before, run.size()) != run.size(); ++round) {
    for (ThreadId thread = 0; thread < system_.threads.size(); ++thread) {
      lead(thread, run, state, [](Place, bool can_move) { return !can_move; });
    }
  }
  return run.size() == given ? std::nullopt : judge(run);
}

std::optional<Failure> Probe::around(Run run, const WaitGraph& graph, std::span<const Hindrance> cycle) {
  State state = system_.after(run);
  std::set<ThreadId> parked;
  const auto park = [&](ThreadId thread, const std::vector<Place>& places) {
    const auto is_there = [&](Place place, bool) { return std::ranges::count(places, place) > 0; };
    if (!parked.contains(thread) && lead(thread, run, state, is_there)) parked.insert(thread);
  };
  for (const Hindrance& link : cycle) park(graph.waits[link.wait].thread, graph.waits[link.wait].places);
  std::map<ThreadId, std::vector<Place>> tangled;
  for (const Wait& wait : graph.waits) {
    if (wait.is_tangled) std::ranges::copy(wait.places, std::back_inserter(tangled[wait.thread]));
  }
  const auto can_move = [&](ThreadId thread) { return system_.can_move(thread, state); };
  for (const auto& [thread, places] : tangled) {
    if (parked.empty() || std::ranges::any_of(parked, can_move)) park(thread, places);
  }
  return after(std::move(run));
}

std::optional<Failure> Probe::judge(const Run& run) {
  if (question_.forbids_deadlock && system_.is_deadlock(system_.after(run)))
    return Failure{Failure::Kind::deadlock, run};
  if (question_.targets.empty()) return std::nullopt;
  const std::vector<bool> blocked = blocked_targets(run);
  for (std::uint32_t target = 0; target < blocked.size(); ++target) {
    if (!blocked[target]) continue;
    if (auto asking = ask_for(target, run)) return Failure{Failure::Kind::blocked, std::move(*asking), target};
  }
  return std::nullopt;
}

// A run like this one, after which the target is both asked and blocked.
std::optional<Run> Probe::ask_for(std::uint32_t target, const Run& run) {
  const Run base = trimmed(run);
  for (const Run* given : {&base, &run}) {
    if (is_asked(target, *given) && blocked_targets(*given)[target]) return *given;
  }
  const State state = system_.after(base);
  std::size_t attempts = 0;
  for (ThreadId thread = 0; thread < system_.threads.size(); ++thread) {
    solo_.start(state, thread);
    for (Solo::Node node = 0; node < std::min(solo_.size(), kMostNodesToAsk); ++node) {
      solo_.expand(node);
      Run longer = base;
      solo_.append_way(node, longer);
      if (node == 0 || !is_asked(target, longer)) continue;
      if (blocked_targets(longer)[target]) return longer;
      if (++attempts == kMostAttemptsToAsk) return std::nullopt;
    }
  }
  return std::nullopt;
}

bool Probe::is_asked(std::uint32_t target, std::span<const Turn> run) {
  std::vector<ActionId> actions;
  actions.reserve(run.size());
  for (const Turn& turn : run) actions.push_back(system_.operation(turn.id).action);
  return is_asked_after(store_, question_, target, actions, effort_);
}

std::vector<bool> Probe::blocked_targets(std::span<const Turn> run) {
  const Parts::Prospect prospect = parts_.prospect(system_.of_parts(system_.after(run)), effort_);
  std::vector<bool> blocked(question_.targets.size(), true);
  for (const Operation& operation : system_.operations) {
    for (const std::uint32_t target : operation.targets)
      blocked[target] = blocked[target] && !prospect.vectors[operation.vector];
  }
  return blocked;
}

Run Probe::trimmed(const Run& run) const {
  std::vector<bool> is_needed(system_.threads.size());
  Run kept;
  for (auto turn = run.rbegin(); turn != run.rend(); ++turn) {
    if (!turn->values.empty()) is_needed[turn->id.thread] = true;
    if (is_needed[turn->id.thread]) kept.push_back(*turn);
  }
  std::ranges::reverse(kept);
  return kept;
}

}  // namespace ssar::transaction
