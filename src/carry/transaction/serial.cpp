#include "carry/transaction/serial.h"

#include <bit>

namespace ssar::transaction {
namespace {

constexpr std::size_t kMostSuspects = 4;

}  // namespace

Serial::Serial(const System& system, const Question& question, const Phases& phases, std::vector<ThreadId> threads,
               Effort& effort)
    : system_(system),
      question_(question),
      phases_(phases),
      threads_(std::move(threads)),
      effort_(effort),
      solo_(system, effort),
      hits_(question.targets.size()) {
  Field next;
  const auto field_for = [&](std::size_t size) {
    const auto bits = static_cast<std::uint32_t>(std::bit_width(size - 1));
    if (next.shift + bits > 31) next = {next.word + 1};
    const Field field{next.word, next.shift, (1U << bits) - 1};
    next.shift += bits;
    return field;
  };
  for (const Thread& thread : system.threads) places_.push_back(field_for(thread.size()));
  for (const Resource& resource : system.resources) values_.push_back(field_for(resource.size()));
  row_.resize(next.word + 1);
  states_.reset(row_.size());
  states_.add(row_);
  origins_.emplace_back();
  const auto is_broken = [](const Monitor& monitor) { return !monitor.target && monitor.marked[0]; };
  if (std::ranges::any_of(question.monitors, is_broken)) breach_.emplace();
}

State Serial::state(Id id) const {
  State state;
  for (const Field field : places_) state.places.push_back(field.read(states_[id]));
  for (const Field field : values_) state.values.push_back(field.read(states_[id]));
  return state;
}

void Serial::explore(std::size_t most) {
  const std::size_t halts = halts_;
  // The first state without a move may well end the search.
  while (!is_complete() && !breach_ && !deadlock_ && at_rest_.size() < most && (halts > 0 || halts_ == 0))
    expand(expanded_++);
}

void Serial::expand(Id id) {
  const State from = state(id);
  effort_.spend(from.places.size() + from.values.size());
  for (const ThreadId thread : threads_) {
    if (phases_[thread][from.places[thread]] == Phase::rest) continue;
    run_thread(id, from, thread);
    return;
  }
  at_rest_.push_back(id);
  bool can_move = false;
  for (const ThreadId thread : threads_) can_move = breach_ || run_thread(id, from, thread) || can_move;
  if (can_move || !question_.needs_progress()) return;
  if (question_.forbids_deadlock && !deadlock_ && system_.is_deadlock(from)) deadlock_ = run_to(id);
  if (halts_++ < kMostSuspects) suspects_.insert(suspects_.begin(), run_to(id));
}

void Serial::explore_alone(const State& state, ThreadId thread) {
  solo_.start(state, thread);
  for (Solo::Node node = 0; node < solo_.size(); ++node) {
    if (!is_exit(node, thread)) solo_.expand(node);
  }
}

bool Serial::run_thread(Id id, const State& state, ThreadId thread) {
  explore_alone(state, thread);
  const bool can_move = !solo_.edges().empty();
  for (const Solo::Edge& edge : solo_.edges()) {
    const Operation& operation = system_.operation({thread, edge.move});
    for (const std::uint32_t target : operation.targets) {
      if (hits_[target].empty() || hits_[target].back() != id) hits_[target].push_back(id);
    }
    if (operation.may_break_claim && is_breach(edge.to, operation)) {
      breach_ = run_through(id, edge.to);
      return true;
    }
  }
  for (Solo::Node node = 1; node < solo_.size(); ++node) {
    if (!is_exit(node, thread)) continue;
    pack_exit(id, thread, node);
    const auto [target, is_new] = states_.add(row_);
    if (is_new) origins_.push_back({id, thread});
    if (question_.targets.empty() || target == id) continue;
    sources_.resize(states_.size());
    if (sources_[target].empty() || sources_[target].back() != id) sources_[target].push_back(id);
  }
  find_dead_ends(id, thread);
  return can_move;
}

void Serial::pack_exit(Id from, ThreadId thread, Solo::Node node) {
  const std::vector<ResourceId>& resources = system_.threads[thread].resources;
  effort_.spend(16 + row_.size() + resources.size());
  std::ranges::copy(states_[from], row_.begin());
  places_[thread].write(row_, solo_.place(node));
  for (std::uint32_t slot = 0; slot < resources.size(); ++slot) {
    values_[resources[slot]].write(row_, solo_.value(node, slot));
  }
}

bool Serial::is_breach(Solo::Node node, const Operation& operation) const {
  return std::ranges::any_of(operation.uses, [&](const Use& use) {
    const std::uint32_t at = system_.resources[use.resource].monitor;
    return at != kAbsent && !question_.monitors[at].target &&
           question_.monitors[at].marked[solo_.value(node, use.slot)];
  });
}

void Serial::find_dead_ends(Id id, ThreadId thread) {
  std::vector<bool> can_rest(solo_.size());
  std::vector<bool> can_move(solo_.size());
  for (Solo::Node node = 1; node < solo_.size(); ++node) can_rest[node] = is_exit(node, thread);
  const std::vector<Solo::Edge>& edges = solo_.edges();
  // Most edges lead to later nodes, so few passes are needed.
  for (bool has_grown = true; std::exchange(has_grown, false);) {
    effort_.spend(edges.size());
    for (auto edge = edges.rbegin(); edge != edges.rend(); ++edge) {
      can_move[edge->from] = true;
      if (can_rest[edge->to] && !can_rest[edge->from]) can_rest[edge->from] = has_grown = true;
    }
  }
  std::vector<Solo::Node> lost;
  for (Solo::Node node = 0; node < solo_.size(); ++node) {
    const Phase phase = phases_[thread][solo_.place(node)];
    if (!can_rest[node] && (phase == Phase::late || (phase == Phase::early && question_.needs_progress()))) {
      lost.push_back(node);
      has_late_dead_end_ = has_late_dead_end_ || phase == Phase::late;
    }
  }
  if (lost.empty()) return;
  // To rest where it stops, or somewhere in a loop that it cannot leave, helps the places before too.
  const Solo::Node last = lost.back();
  std::erase_if(lost, [&](Solo::Node node) { return can_move[node]; });
  if (lost.empty()) lost.push_back(last);
  const bool is_news = !dead_ends_.contains({thread, solo_.place(lost.front())});
  for (const Solo::Node node : lost) dead_ends_.emplace(thread, solo_.place(node));
  if (is_news && suspects_.size() < kMostSuspects) suspects_.push_back(run_through(id, lost.front()));
}

// It uses up the nodes of the thread that was explored last.
Run Serial::run_through(Id id, Solo::Node node) {
  Run rest;
  solo_.append_way(node, rest);
  Run run = run_to(id);
  run.insert(run.end(), rest.begin(), rest.end());
  return run;
}

Run Serial::run_to(Id id) {
  std::vector<Id> way;
  for (; id != 0; id = origins_[id].parent) way.push_back(id);
  Run run;
  for (auto next = way.rbegin(); next != way.rend(); ++next) {
    const auto [parent, thread] = origins_[*next];
    explore_alone(state(parent), thread);
    for (Solo::Node node = 1; node < solo_.size(); ++node) {
      if (!is_exit(node, thread)) continue;
      pack_exit(parent, thread, node);
      if (!std::ranges::equal(row_, states_[*next])) continue;
      solo_.append_way(node, run);
      break;
    }
  }
  return run;
}

std::vector<bool> Serial::reaching(std::uint32_t target) {
  sources_.resize(states_.size());
  std::vector<bool> has_hope(states_.size());
  for (std::vector<Id> pending = hits_[target]; !pending.empty();) {
    effort_.spend();
    const Id id = pending.back();
    pending.pop_back();
    if (has_hope[id]) continue;
    has_hope[id] = true;
    pending.insert(pending.end(), sources_[id].begin(), sources_[id].end());
  }
  return has_hope;
}

std::optional<Serial::Id> Serial::hopeless(std::uint32_t target) {
  const std::vector<bool> has_hope = reaching(target);
  const auto monitor = std::ranges::find(question_.monitors, std::optional(target), &Monitor::target);
  const auto owes = [&](Id id) {
    if (monitor == question_.monitors.end()) return true;
    const auto from_the_end = static_cast<std::size_t>(question_.monitors.end() - monitor);
    return static_cast<bool>(monitor->marked[values_[values_.size() - from_the_end].read(states_[id])]);
  };
  for (Id id = 0; id < states_.size(); ++id) {
    if (!has_hope[id] && owes(id)) return id;
  }
  return std::nullopt;
}

}  // namespace ssar::transaction
