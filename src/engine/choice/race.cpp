#include "engine/choice/race.h"

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>
#include <thread>
#include <utility>

#include "base/diagnostic.h"
#include "base/indivisible.h"
#include "base/stack.h"

namespace ssar {
namespace {

// Unwinds an entrant that has lost. It is no LimitReached, which some work takes in its stride.
class Overtaken : public std::exception {};

// A function on a stack of its own, which runs only while its caller waits.
class Coroutine {
 public:
  explicit Coroutine(std::function<void()> body)
      : thread_([this, work = std::move(body)] {
          await(true);
          work();
          hand_over(false);
        }) {}
  Coroutine(const Coroutine&) = delete;
  Coroutine& operator=(const Coroutine&) = delete;
  // The body must have returned.
  ~Coroutine() { thread_.join(); }

  void resume() {
    hand_over(true);
    await(false);
  }
  void yield() {
    hand_over(false);
    await(true);
  }

 private:
  void hand_over(bool to_body) {
    const std::lock_guard lock(mutex_);
    is_inside_ = to_body;
    changed_.notify_all();
  }
  void await(bool inside) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return is_inside_ == inside; });
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  bool is_inside_ = false;
  std::thread thread_;
};

// The first entrant runs on the caller's stack, and gives the others their turns. So a small goal starts no thread.
class Race {
 public:
  Race(std::vector<Entrant> entrants, Budget& budget, HeadStart head_start)
      : budget_(budget), whole_(budget), head_start_(head_start) {
    for (Entrant& entrant : entrants) lanes_.emplace_back().entrant = std::move(entrant);
  }
  Race(const Race&) = delete;
  Race& operator=(const Race&) = delete;
  ~Race() {
    is_over_ = true;
    for (Lane& lane : lanes_) {
      while (lane.coroutine && !lane.has_ended) lane.coroutine->resume();
    }
  }

  std::size_t run() {
    Lane& first = lanes_.front();
    turn_began_ = whole_.seconds();
    attempt(first, [&](const Progress& progress) { let_others_catch_up(progress); });
    while (Lane* next = is_over_ ? nullptr : neediest()) give_turn(*next);
    for (Lane& lane : lanes_) {
      if (!is_over_ && lane.was_crowded_out) attempt(lane, [](const Progress&) {});
    }
    if (fault_) std::rethrow_exception(fault_);
    budget_.add_states(lanes_[winner_.value_or(0)].states);
    if (winner_) return *winner_;
    budget_.poll();  // for a time limit, which only this budget can name
    std::rethrow_exception(first.failure);
  }

 private:
  struct Lane {
    Entrant entrant;
    double seconds = 0;
    std::uint64_t states = 0;
    bool has_ended = false;
    bool was_crowded_out = false;
    std::exception_ptr failure;
    std::optional<Coroutine> coroutine;

    double lead() const { return seconds / entrant.share; }
  };

  void attempt(Lane& lane, const std::function<void(const Progress&)>& end_turn) {
    Limits limits = whole_.limits();
    limits.max_states -= whole_.states();
    if (limits.timeout) *limits.timeout -= whole_.seconds();
    limits.on_progress = [&](const Progress& progress) {
      most_states_ = std::max(most_states_, progress.states);
      const auto& report = whole_.limits().on_progress;
      if (report) report({whole_.states() + most_states_, whole_.seconds(), progress.memory});
      if (!Indivisible::is_held()) end_turn(progress);
    };
    Budget separate(limits);
    const bool is_first = &lane == &lanes_.front();
    Budget& own = is_first ? budget_ = separate : separate;
    try {
      own.poll();
      lane.entrant.run(own);
      winner_ = std::ranges::find(lanes_, &lane, [](const Lane& one) { return &one; }) - lanes_.begin();
      is_over_ = true;
    } catch (const Overtaken&) {
      lane.failure = nullptr;
    } catch (const LimitReached& limit) {
      drop_out(lane, limit.limit() == Limit::memory);
    } catch (const std::bad_alloc&) {
      drop_out(lane, true);
    } catch (const InputError&) {
      // Only the first is sure to have met it on a run.
      is_first ? abandon() : drop_out(lane, false);
    } catch (...) {
      abandon();
    }
    lane.states = own.states();
    lane.has_ended = true;
    if (is_first) budget_ = whole_;
  }

  void drop_out(Lane& lane, bool lacks_memory) {
    lane.failure = std::current_exception();
    lane.was_crowded_out =
        lacks_memory && std::ranges::any_of(lanes_, [&](const Lane& other) {
          return &other != &lane && !other.has_ended && (other.coroutine || &other == &lanes_.front());
        });
    return_free_memory();
  }

  void abandon() {
    fault_ = std::current_exception();
    is_over_ = true;
  }

  Lane* neediest() {
    Lane* found = nullptr;
    for (Lane& lane : lanes_) {
      if (!lane.has_ended && (found == nullptr || lane.lead() < found->lead())) found = &lane;
    }
    return found;
  }

  void let_others_catch_up(const Progress& progress) {
    if (progress.states <= head_start_.states && progress.seconds <= head_start_.seconds) return;
    Lane& first = lanes_.front();
    first.seconds += whole_.seconds() - turn_began_;
    for (Lane* next = neediest(); !is_over_ && next != &first; next = neediest()) give_turn(*next);
    if (is_over_) throw Overtaken();
    turn_began_ = whole_.seconds();
  }

  void give_turn(Lane& lane) {
    if (!lane.coroutine) {
      try {
        lane.coroutine.emplace([this, &lane] { run_in_turns(lane); });
      } catch (const std::system_error&) {
        lane.has_ended = true;  // the system has no thread to spare
        return;
      }
    }
    const double began = whole_.seconds();
    lane.coroutine->resume();
    lane.seconds += whole_.seconds() - began;
  }

  void run_in_turns(Lane& lane) {
    try {
      on_large_stack([&] {
        attempt(lane, [&](const Progress&) {
          if (!is_over_) lane.coroutine->yield();
          if (is_over_) throw Overtaken();
        });
      });
    } catch (const std::bad_alloc&) {
      lane.has_ended = true;  // nor a stack
    }
  }

  Budget& budget_;      // lent to the first entrant while that runs
  const Budget whole_;  // as it was before
  HeadStart head_start_;
  std::deque<Lane> lanes_;
  double turn_began_ = 0;
  std::uint64_t most_states_ = 0;
  bool is_over_ = false;
  std::optional<std::size_t> winner_;
  std::exception_ptr fault_;
};

}  // namespace

std::size_t race(std::vector<Entrant> entrants, Budget& budget, HeadStart head_start) {
  return Race(std::move(entrants), budget, head_start).run();
}

}  // namespace ssar
