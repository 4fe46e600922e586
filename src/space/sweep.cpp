#include "space/sweep.h"

#include <algorithm>
#include <deque>

namespace ssar::network {
namespace {

// Breadth-first search, one level at a time, so that the first deadlock is a nearest one with any number of threads.
// The ids of a level are successive, so the state table is the queue. Threads only read the network and never grow the
// table: they put off each state that would need either, and one thread does those at the end of the round.
class Sweep {
 public:
  enum class Goal { transitions, deadlock, listener };

  Sweep(NetworkSpace& space, Goal goal, std::size_t shared_from, Budget& budget, SweepListener* listener = nullptr)
      : space_(space),
        table_(space.table()),
        goal_(goal),
        shared_from_(shared_from),
        budget_(budget),
        listener_(listener) {
    workers_.emplace_back(space.network(), budget);
  }

  void run() {
    for (std::size_t begin = 0; begin < table_.size() && !is_over();) {
      const std::size_t end = table_.size();
      try {
        expand_level(begin, end);
      } catch (const LimitReached& limit) {
        // Which states of a level come first depends on the threads, and the verdict must not.
        if (limit.limit() != Limit::states || goal_ != Goal::deadlock || !look_for_deadlock(begin, end)) throw;
      }
      begin = searched_ = end;
    }
  }

  bool is_over() const { return is_stopped_ || deadlock(); }

  // The states of the levels that the search has entered.
  std::size_t searched() const { return searched_; }

  std::uint64_t transitions() const {
    std::uint64_t sum = 0;
    for (const Worker& worker : workers_) sum += worker.transitions;
    return sum;
  }

  std::optional<StateId> deadlock() const {
    for (const Worker& worker : workers_) {
      if (worker.deadlock) return worker.deadlock;
    }
    return std::nullopt;
  }

  Trace trace_to(StateId state) {
    Trace trace;
    Worker& worker = workers_.front();
    const std::size_t width = space_.network().width;
    for (; state != StateSpace::kInitial; state = parents_[index(state)]) {
      worker.successors.clear();
      space_.add_successors(parents_[index(state)], worker.successors);
      std::size_t move = 0;
      while (!std::equal(table_[state], table_[state] + width, worker.successors.targets() + move * width)) ++move;
      trace.prefix.push_back({worker.successors.label(move).action, worker.successors.label(move).unhidden, state});
    }
    std::reverse(trace.prefix.begin(), trace.prefix.end());
    return trace;
  }

 private:
  static constexpr std::size_t kStatesPerClaim = 128;
  static constexpr std::size_t kWordsPerRound = std::size_t{1} << 17U;
  static constexpr std::size_t kTargetWordsPerRound = std::size_t{1} << 22U;  // for each thread
  static constexpr std::uint32_t kDepthForSmallStacks = 1000;

  struct alignas(64) Worker {
    Worker(const PackedNetwork& network, const Budget& budget) : successors(network, budget) {}

    unsigned member = 0;
    Successors successors;
    std::vector<StateId> sources;
    StateTable::Batch batch;
    RepeatFilter filter;
    std::vector<StateId> put_off;
    std::size_t target_words = 0;  // made in this round
    std::uint64_t transitions = 0;
    std::optional<StateId> deadlock;
  };

  void expand_level(std::size_t begin, std::size_t end) {
    const bool may_share = space_.pool().size() > 1 && space_.network().depth <= kDepthForSmallStacks;
    while (may_share && begin < end && end - begin >= shared_from_ && !is_over()) {
      begin = share_round(begin, std::min(end, begin + kStatesPerClaim + kWordsPerRound / space_.network().width));
    }
    expand_alone(end - begin, [&](std::size_t at) { return id_at<StateId>(begin + at); });
  }

  template <typename StateAt>
  void expand_alone(std::size_t count, StateAt state_at) {
    Worker& worker = workers_.front();
    for (std::size_t next = 0; next < count && !is_over();) {
      start_batch(worker);
      while (next < count && !worker.successors.is_full() && !worker.deadlock) {
        space_.add_successors(state_at(next), worker.successors);
        note_source(worker, state_at(next++));
      }
      if (worker.deadlock) return;
      table_.insert(worker.successors.targets(), worker.successors.size(), worker.batch);
      make_room(table_.size());
      finish_batch(worker, true);
      is_stopped_ = listener_ != nullptr && !listener_->goes_on();
    }
  }

  // Returns the first state that no thread has taken.
  std::size_t share_round(std::size_t begin, std::size_t end) {
    while (workers_.size() < space_.pool().size()) workers_.emplace_back(space_.network(), budget_);
    for (unsigned member = 0; member < workers_.size(); ++member) workers_[member].member = member;
    make_room(table_.begin_sharing());
    const std::size_t claim = std::clamp<std::size_t>((end - begin) / (4 * workers_.size()), 1, kStatesPerClaim);
    std::atomic<std::size_t> next = begin;
    std::atomic<bool> stop = false;
    space_.pool().run([&](unsigned member) {
      while (!stop) {
        const std::size_t first = next.fetch_add(claim);
        if (first >= end) return;
        if (!expand_shared(workers_[member], first, std::min(end, first + claim))) stop = true;
      }
    });

    std::vector<StateTable::Batch*> batches;
    std::vector<StateId> put_off;
    for (Worker& worker : workers_) {
      batches.push_back(&worker.batch);
      put_off.insert(put_off.end(), worker.put_off.begin(), worker.put_off.end());
      worker.put_off.clear();
      worker.target_words = 0;
    }
    table_.end_sharing(batches, [&](StateId from, StateId to) {
      if (goal_ == Goal::deadlock) parents_[index(to)] = parents_[index(from)];
      if (listener_ != nullptr) listener_->move(from, to);
    });
    is_stopped_ = listener_ != nullptr && !listener_->goes_on();
    budget_.poll();
    expand_alone(put_off.size(), [&](std::size_t at) { return put_off[at]; });
    return std::min(end, next.load());
  }

  // Says whether the round should go on. It must not take long, as the budget is looked at only between rounds.
  bool expand_shared(Worker& worker, std::size_t next, std::size_t end) {
    bool has_room = true;
    const auto goes_on = [&] { return has_room && worker.target_words < kTargetWordsPerRound; };
    while (next < end && goes_on()) {
      start_batch(worker);
      while (next < end && !worker.successors.is_full()) {
        const auto state = id_at<StateId>(next++);
        if (worker.successors.add(table_[state])) {
          note_source(worker, state);
        } else {
          worker.put_off.push_back(state);
        }
      }
      if (worker.deadlock) return false;
      has_room = table_.insert_shared(worker.successors.targets(), worker.successors.size(), worker.batch);
      finish_batch(worker, has_room);
      worker.target_words += worker.successors.words();
    }
    if (!has_room) worker.put_off.insert(worker.put_off.end(), worker.sources.begin(), worker.sources.end());
    while (next < end) worker.put_off.push_back(id_at<StateId>(next++));
    return goes_on();
  }

  bool look_for_deadlock(std::size_t begin, std::size_t end) {
    Worker& worker = workers_.front();
    for (; begin < end && !deadlock(); ++begin) {
      start_batch(worker);
      space_.add_successors(id_at<StateId>(begin), worker.successors);
      note_source(worker, id_at<StateId>(begin));
    }
    return deadlock().has_value();
  }

  void make_room(std::size_t id_bound) {
    if (goal_ == Goal::deadlock) parents_.grow_to(id_bound);
    if (listener_ != nullptr) listener_->make_room(id_bound);
  }

  static void start_batch(Worker& worker) {
    worker.successors.clear();
    worker.sources.clear();
  }

  // For the state whose successors were added last.
  void note_source(Worker& worker, StateId state) const {
    if (goal_ != Goal::deadlock) return worker.sources.push_back(state);
    const std::size_t before = worker.sources.empty() ? 0 : worker.successors.ends()[worker.sources.size() - 1];
    worker.sources.push_back(state);
    if (worker.successors.size() == before && !space_.network().terminated(table_[state])) worker.deadlock = state;
  }

  void finish_batch(Worker& worker, bool is_complete) {
    const std::vector<std::uint32_t>& ends = worker.successors.ends();
    if (goal_ == Goal::deadlock) {
      std::size_t source = 0;
      for (const std::uint32_t move : worker.batch.fresh) {
        while (ends[source] <= move) ++source;
        parents_[index(worker.batch.ids[move])] = worker.sources[source];
      }
    } else if (is_complete && listener_ != nullptr) {
      listener_->take(worker.member, worker.sources, worker.successors, worker.batch.ids);
    } else if (is_complete) {
      std::size_t move = 0;
      std::uint64_t distinct = 0;
      for (const std::uint32_t end : ends) {
        if (worker.filter.has_distinct_actions(worker.successors.labels(move, end))) {
          distinct += end - std::exchange(move, end);
          continue;
        }
        for (worker.filter.start(end - move); move < end; ++move) {
          const Move seen_from_outside{worker.successors.label(move).action, ActionId::tau, worker.batch.ids[move]};
          if (worker.filter.is_new(seen_from_outside)) ++distinct;
        }
      }
      worker.transitions += distinct;
    }
  }

  NetworkSpace& space_;
  StateTable& table_;
  Goal goal_;
  std::size_t shared_from_;
  Budget& budget_;
  SweepListener* listener_;
  bool is_stopped_ = false;
  std::deque<Worker> workers_;
  LargeArray<StateId> parents_;
  std::size_t searched_ = 0;
};

}  // namespace

SpaceSize count_states(NetworkSpace& space, Budget& budget, std::size_t shared_from) {
  Sweep sweep(space, Sweep::Goal::transitions, shared_from, budget);
  sweep.run();
  return {space.size(), sweep.transitions()};
}

bool sweep_with(NetworkSpace& space, SweepListener& listener, Budget& budget, std::size_t shared_from) {
  Sweep sweep(space, Sweep::Goal::listener, shared_from, budget, &listener);
  sweep.run();
  return !sweep.is_over();
}

std::optional<Deadlock> find_deadlock(NetworkSpace& space, Budget& budget, std::size_t shared_from) {
  Sweep sweep(space, Sweep::Goal::deadlock, shared_from, budget);
  sweep.run();
  const std::optional<StateId> stuck = sweep.deadlock();
  if (!stuck) return std::nullopt;
  return Deadlock{sweep.trace_to(*stuck), space.term(*stuck), sweep.searched()};
}

}  // namespace ssar::network
