#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "carry/transaction/parts.h"
#include "carry/transaction/question.h"

// A network as threads that move on resources. No move has two threads. Which parts are threads bears on how much the
// rule saves, and never on a verdict.
namespace ssar::transaction {

using ThreadId = std::uint32_t;
using ResourceId = std::uint32_t;
using Place = std::uint32_t;  // a state of a thread
using Value = std::uint32_t;  // a state of a resource
constexpr std::uint32_t kAbsent = UINT32_MAX;

struct Change {
  Value from = 0;
  Value to = 0;

  auto operator<=>(const Change&) const = default;
};

// What some actions do to a resource. All that do the same are one effect.
struct Effect {
  std::vector<Change> changes;  // in order
  ThreadId user = kAbsent;      // one of the threads that have it
  bool is_shared = false;       // by several threads

  std::span<const Change> from(Value value) const {
    const auto first = std::lower_bound(changes.begin(), changes.end(), Change{value, 0});
    auto last = first;
    while (last != changes.end() && last->from == value) ++last;
    return {first, last};
  }
  bool has(Value from, Value to) const { return std::ranges::binary_search(changes, Change{from, to}); }
};

struct Resource {
  std::string name;
  std::uint32_t part = kAbsent;  // absent for a monitor
  std::uint32_t monitor = kAbsent;
  std::vector<bool> terminated;  // by value
  std::vector<Effect> effects;
  std::vector<ThreadId> users;  // in order

  std::size_t size() const { return terminated.size(); }
};

struct Use {
  ResourceId resource = 0;
  std::uint32_t slot = 0;  // of the resource, in Thread::resources
  std::uint32_t effect = 0;
};

// One synchronisation vector, seen from its thread.
struct Operation {
  ActionId action = ActionId::tau;  // that the system shows
  ActionId named = ActionId::tau;   // as its thread has it
  std::uint32_t vector = 0;
  std::vector<Use> uses;
  std::vector<std::uint32_t> targets;  // that have its action
  bool may_break_claim = false;        // it can take a monitor to its final state
};

struct ThreadMove {
  Place from = 0;
  Place to = 0;
  std::uint32_t operation = 0;
};

struct Thread {
  std::string name;
  std::uint32_t part = kAbsent;   // absent for the thread that stands for the resources' own moves: it has one place
  std::vector<bool> terminated;   // by place
  std::vector<ThreadMove> moves;  // in order of `from`
  std::vector<std::uint32_t> starts;  // the moves of place p are moves[starts[p] .. starts[p + 1])
  std::vector<ResourceId> resources;  // that it uses, in order

  std::size_t size() const { return terminated.size(); }
  std::uint32_t slot_of(ResourceId resource) const;
};

struct MoveId {
  ThreadId thread = kAbsent;
  std::uint32_t move = 0;

  bool exists() const { return thread != kAbsent; }
};

struct State {
  std::vector<Place> places;
  std::vector<Value> values;
};

// One move of a run, with the value that it leaves in each resource that it uses.
struct Turn {
  MoveId id;
  std::vector<Value> values;
};
using Run = std::vector<Turn>;

struct System {
  std::vector<Thread> threads;
  std::vector<Resource> resources;  // the monitors come last
  std::vector<Operation> operations;

  const ThreadMove& move(MoveId id) const { return threads[id.thread].moves[id.move]; }
  const Operation& operation(MoveId id) const { return operations[move(id).operation]; }
  const Effect& effect(const Use& use) const { return resources[use.resource].effects[use.effect]; }

  State start() const { return {std::vector<Place>(threads.size()), std::vector<Value>(resources.size())}; }
  State after(std::span<const Turn> run) const;
  void take(const Turn& turn, State& state) const;
  // The local state of each part.
  std::vector<std::uint32_t> of_parts(const State& state) const;
  bool can_move(ThreadId thread, const State& state) const;
  bool is_deadlock(const State& state) const;
};

System make_system(const Parts& parts, const Question& question, Effort& effort);

}  // namespace ssar::transaction
