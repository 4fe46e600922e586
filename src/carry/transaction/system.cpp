#include "carry/transaction/system.h"

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <map>
#include <numeric>
#include <tuple>

namespace ssar::transaction {
namespace {

template <typename Item>
void sort_and_dedupe(std::vector<Item>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

// The mean number of other parts that a state offers a move to, in quarters and at least 4. A thread mostly turns to
// one part at a time, while a lock or a variable waits for any of its users.
std::size_t quarters_of_partners(const Parts& parts, std::uint32_t part, std::span<const std::uint32_t> vectors,
                                 Effort& effort) {
  absl::flat_hash_set<std::pair<std::uint32_t, std::uint32_t>> offers;
  for (const std::uint32_t vector : vectors) {
    const auto& ports = parts.vectors[vector].ports;
    if (ports.size() < 2) continue;
    const Parts::Port own = *std::ranges::find(ports, part, &Parts::Port::part);
    const std::uint32_t partner = ports[ports.front().part == part ? 1 : 0].part;
    for (const Parts::Transition& transition : parts.parts[part].ports[own.port]) {
      effort.spend();
      offers.emplace(transition.from, partner);
    }
  }
  return std::max<std::size_t>(4, 4 * offers.size() / parts.parts[part].terminated.size());
}

// Greedy: the parts that run bodies first, then those that look most like threads.
std::vector<bool> choose_threads(const Parts& parts, Effort& effort) {
  std::vector<std::vector<std::uint32_t>> vectors(parts.parts.size());
  for (std::uint32_t vector = 0; vector < parts.vectors.size(); ++vector) {
    for (const Parts::Port port : parts.vectors[vector].ports) vectors[port.part].push_back(vector);
  }
  std::vector<std::tuple<bool, std::size_t, std::size_t, std::uint32_t>> order;
  order.reserve(parts.parts.size());
  for (std::uint32_t part = 0; part < parts.parts.size(); ++part) {
    order.emplace_back(parts.parts[part].refined.empty(), quarters_of_partners(parts, part, vectors[part], effort),
                       SIZE_MAX - parts.parts[part].terminated.size(), part);
  }
  std::ranges::sort(order);
  std::vector<bool> is_thread(parts.parts.size());
  std::vector<bool> has_thread(parts.vectors.size());
  for (const auto& entry : order) {
    const std::uint32_t part = std::get<3>(entry);
    if (std::ranges::any_of(vectors[part], [&](std::uint32_t vector) { return has_thread[vector]; })) continue;
    is_thread[part] = true;
    for (const std::uint32_t vector : vectors[part]) has_thread[vector] = true;
  }
  return is_thread;
}

class SystemMaker {
 public:
  SystemMaker(const Parts& parts, const Question& question, Effort& effort)
      : parts_(parts), question_(question), effort_(effort), is_thread_(choose_threads(parts, effort)) {}

  System make() {
    for (std::uint32_t at = 0; at < parts_.parts.size(); ++at) add_part(at);
    for (std::uint32_t at = 0; at < question_.monitors.size(); ++at) {
      system_.resources.push_back(
          {"the claim", kAbsent, at, std::vector<bool>(question_.monitors[at].marked.size(), true)});
    }
    for (std::uint32_t at = 0; at < parts_.vectors.size(); ++at) add_operation(at);
    for (ThreadId thread = 0; thread < system_.threads.size(); ++thread) finish(thread);
    return std::move(system_);
  }

 private:
  void add_part(std::uint32_t at) {
    const Parts::Part& part = parts_.parts[at];
    numbers_.push_back(static_cast<std::uint32_t>(is_thread_[at] ? system_.threads.size() : system_.resources.size()));
    if (is_thread_[at]) {
      system_.threads.push_back({part.name, at, part.terminated});
    } else {
      system_.resources.push_back({part.name, at, kAbsent, part.terminated});
    }
  }

  ThreadId thread_of_resources() {
    if (system_.threads.back().part != kAbsent) system_.threads.push_back({"a resource", kAbsent, {true}});
    return static_cast<ThreadId>(system_.threads.size() - 1);
  }

  void add_operation(std::uint32_t at) {
    const Parts::Vector& vector = parts_.vectors[at];
    const auto number = static_cast<std::uint32_t>(system_.operations.size());
    const auto own = std::ranges::find_if(vector.ports, [&](Parts::Port port) { return is_thread_[port.part]; });
    const ThreadId thread = own == vector.ports.end() ? thread_of_resources() : numbers_[own->part];
    std::vector<ThreadMove>& moves = system_.threads[thread].moves;
    if (own == vector.ports.end()) {
      moves.push_back({0, 0, number});
    } else {
      for (const Parts::Transition& one : transitions(*own)) moves.push_back({one.from, one.to, number});
    }
    const Parts::Port naming = own == vector.ports.end() ? vector.ports.front() : *own;
    Operation operation{vector.action, parts_.parts[naming.part].actions[naming.port], at};
    for (const Parts::Port port : vector.ports) {
      if (is_thread_[port.part]) continue;
      use(operation, thread, numbers_[port.part], port.port, [&](std::vector<Change>& changes) {
        for (const Parts::Transition& one : transitions(port)) changes.push_back({one.from, one.to});
      });
    }
    add_observers(operation, thread);
    effort_.spend(question_.monitors.size() + question_.targets.size() + 1);
    system_.operations.push_back(std::move(operation));
  }

  void add_observers(Operation& operation, ThreadId thread) {
    const auto position = std::ranges::lower_bound(question_.shown, operation.action) - question_.shown.begin();
    auto resource = static_cast<ResourceId>(system_.resources.size() - question_.monitors.size());
    for (const Monitor& monitor : question_.monitors) {
      const std::uint32_t kind = monitor.class_of[static_cast<std::size_t>(position)];
      const std::vector<Value>& next = monitor.next[kind];
      bool is_seen = false;
      effort_.spend(next.size());
      for (Value value = 0; value < next.size(); ++value) {
        if (next[value] == value) continue;
        is_seen = true;
        operation.may_break_claim |= !monitor.target && monitor.marked[next[value]];
      }
      const auto list = [&](std::vector<Change>& changes) {
        for (Value value = 0; value < next.size(); ++value) changes.push_back({value, next[value]});
      };
      if (is_seen) use(operation, thread, resource, kind, list);
      ++resource;
    }
    for (std::uint32_t at = 0; at < question_.targets.size(); ++at) {
      if (std::ranges::binary_search(question_.targets[at].actions, operation.action)) operation.targets.push_back(at);
    }
  }

  template <typename List>
  void use(Operation& operation, ThreadId thread, ResourceId resource, std::uint32_t port, const List& list) {
    std::vector<Effect>& effects = system_.resources[resource].effects;
    const auto [known, is_new] = effect_of_port_.try_emplace({resource, port});
    if (is_new) {
      std::vector<Change> changes;
      list(changes);
      effort_.spend(changes.size());
      sort_and_dedupe(changes);
      known->second = effect_of_changes_.try_emplace({resource, changes}, effects.size()).first->second;
      if (known->second == effects.size()) effects.push_back({std::move(changes), thread});
    }
    effects[known->second].is_shared |= effects[known->second].user != thread;
    operation.uses.push_back({resource, 0, known->second});
    system_.threads[thread].resources.push_back(resource);
  }

  void finish(ThreadId id) {
    Thread& thread = system_.threads[id];
    effort_.spend(thread.moves.size() + thread.size());
    sort_and_dedupe(thread.resources);
    for (const ResourceId resource : thread.resources) system_.resources[resource].users.push_back(id);
    std::ranges::stable_sort(thread.moves, {}, &ThreadMove::from);
    thread.starts.assign(thread.size() + 1, 0);
    for (const ThreadMove& move : thread.moves) {
      ++thread.starts[move.from + 1];
      for (Use& one : system_.operations[move.operation].uses) one.slot = thread.slot_of(one.resource);
    }
    std::partial_sum(thread.starts.begin(), thread.starts.end(), thread.starts.begin());
  }

  const std::vector<Parts::Transition>& transitions(Parts::Port port) const {
    return parts_.parts[port.part].ports[port.port];
  }

  const Parts& parts_;
  const Question& question_;
  Effort& effort_;
  std::vector<bool> is_thread_;
  std::vector<std::uint32_t> numbers_;  // of each part, among the threads or the resources
  absl::flat_hash_map<std::pair<ResourceId, std::uint32_t>, std::uint32_t> effect_of_port_;
  std::map<std::pair<ResourceId, std::vector<Change>>, std::uint32_t> effect_of_changes_;
  System system_;
};

}  // namespace

std::uint32_t Thread::slot_of(ResourceId resource) const {
  const auto found = std::lower_bound(resources.begin(), resources.end(), resource);
  return found == resources.end() || *found != resource ? kAbsent
                                                        : static_cast<std::uint32_t>(found - resources.begin());
}

State System::after(std::span<const Turn> run) const {
  State state = start();
  for (const Turn& turn : run) take(turn, state);
  return state;
}

void System::take(const Turn& turn, State& state) const {
  state.places[turn.id.thread] = move(turn.id).to;
  const std::vector<Use>& uses = operation(turn.id).uses;
  for (std::size_t at = 0; at < uses.size(); ++at) state.values[uses[at].resource] = turn.values[at];
}

std::vector<std::uint32_t> System::of_parts(const State& state) const {
  std::vector<std::uint32_t> local;
  const auto note = [&](std::uint32_t part, std::uint32_t value) {
    if (part == kAbsent) return;
    local.resize(std::max<std::size_t>(local.size(), part + 1));
    local[part] = value;
  };
  for (ThreadId at = 0; at < threads.size(); ++at) note(threads[at].part, state.places[at]);
  for (ResourceId at = 0; at < resources.size(); ++at) note(resources[at].part, state.values[at]);
  return local;
}

bool System::can_move(ThreadId thread, const State& state) const {
  const std::vector<std::uint32_t>& starts = threads[thread].starts;
  const auto refuses = [&](const Use& use) { return effect(use).from(state.values[use.resource]).empty(); };
  for (std::uint32_t at = starts[state.places[thread]]; at < starts[state.places[thread] + 1]; ++at) {
    if (std::ranges::none_of(operation({thread, at}).uses, refuses)) return true;
  }
  return false;
}

bool System::is_deadlock(const State& state) const {
  bool is_over = true;
  for (ThreadId thread = 0; thread < threads.size(); ++thread) {
    if (can_move(thread, state)) return false;
    is_over = is_over && threads[thread].terminated[state.places[thread]];
  }
  for (ResourceId at = 0; at < resources.size(); ++at) is_over = is_over && resources[at].terminated[state.values[at]];
  return !is_over;
}

System make_system(const Parts& parts, const Question& question, Effort& effort) {
  return SystemMaker(parts, question, effort).make();
}

}  // namespace ssar::transaction
