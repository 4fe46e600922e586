#pragma once

#include <optional>
#include <set>

#include "carry/transaction/phases.h"
#include "carry/transaction/solo.h"

namespace ssar::transaction {

// The serial system, breadth first: nobody moves while a thread is on its way from one place at rest to the next. Only
// the states between those ways are stored. Threads that start at a late place go first, in order.
class Serial {
 public:
  using Id = std::uint32_t;

  // Only `threads` move.
  Serial(const System& system, const Question& question, const Phases& phases, std::vector<ThreadId> threads,
         Effort& effort);

  // Goes on until it has expanded that many states at rest, or has found a run that breaks a monitor.
  void explore(std::size_t most);
  bool is_complete() const { return expanded_ == states_.size(); }
  Id size() const { return states_.size(); }
  std::size_t states_at_rest() const { return at_rest_.size(); }
  // The first few that were expanded.
  std::span<const Id> first_at_rest(std::size_t most) const {
    return std::span(at_rest_).first(std::min(most, at_rest_.size()));
  }
  State state(Id id) const;
  Run run_to(Id id);

  // A run after which a monitor says that the claim is broken.
  const std::optional<Run>& breach() const { return breach_; }
  // A run to a stored deadlock, if the question forbids those.
  const std::optional<Run>& deadlock() const { return deadlock_; }
  // Places from which a thread, in some state, cannot get to rest alone. Early ones only if the question needs them.
  const std::set<std::pair<ThreadId, Place>>& dead_ends() const { return dead_ends_; }
  bool has_late_dead_end() const { return has_late_dead_end_; }
  // The first few runs into a dead end, or to a state in which none of the threads can move.
  const std::vector<Run>& suspects() const { return suspects_; }
  // Of a complete system: the states that have a way to the target, and the first that owes it and has none.
  std::vector<bool> reaching(std::uint32_t target);
  std::optional<Id> hopeless(std::uint32_t target);

 private:
  struct Field {
    std::uint32_t word = 0;
    std::uint32_t shift = 0;
    std::uint32_t mask = 0;

    std::uint32_t read(Rows::Row row) const { return (row[word] >> shift) & mask; }
    void write(std::vector<std::uint32_t>& row, std::uint32_t value) const {
      row[word] = (row[word] & ~(mask << shift)) | (value << shift);
    }
  };
  struct Origin {
    Id parent = 0;
    ThreadId thread = 0;
  };

  void expand(Id id);
  bool run_thread(Id id, const State& state, ThreadId thread);
  void explore_alone(const State& state, ThreadId thread);
  bool is_exit(Solo::Node node, ThreadId thread) const {
    return node != 0 && phases_[thread][solo_.place(node)] == Phase::rest;
  }
  void pack_exit(Id from, ThreadId thread, Solo::Node node);
  bool is_breach(Solo::Node node, const Operation& operation) const;
  void find_dead_ends(Id id, ThreadId thread);
  Run run_through(Id id, Solo::Node node);

  const System& system_;
  const Question& question_;
  const Phases& phases_;
  std::vector<ThreadId> threads_;
  Effort& effort_;
  Solo solo_;
  std::vector<Field> places_;
  std::vector<Field> values_;
  std::vector<std::uint32_t> row_;
  Rows states_;
  std::vector<Origin> origins_;
  Id expanded_ = 0;
  std::vector<Id> at_rest_;
  std::vector<std::vector<Id>> sources_;  // of each state, if there are targets
  std::vector<std::vector<Id>> hits_;     // for each target, the states from which one thread gets to it
  std::optional<Run> breach_;
  std::optional<Run> deadlock_;
  std::set<std::pair<ThreadId, Place>> dead_ends_;
  bool has_late_dead_end_ = false;
  std::vector<Run> suspects_;
  std::size_t halts_ = 0;
};

}  // namespace ssar::transaction
