#include "space/search.h"

#include <algorithm>
#include <deque>

#include "base/assertion.h"
#include "space/layered_space.h"
#include "space/state_space.h"
#include "space/sweep.h"

namespace ssar {
namespace {

// Breadth first, also where others ask the space about its states meanwhile.
class Search {
 public:
  explicit Search(StateSpace& space) : space_(space) {}

  // Both say whether to stop: `before` at a state whose moves were not asked for yet, and `after` with them.
  template <typename Before, typename After>
  std::optional<StateId> run(std::size_t largest_batch, Before before, After after) {
    std::vector<StateId> batch;
    std::vector<Move> moves;
    std::vector<std::uint32_t> ends;
    std::deque<StateId> queue{StateSpace::kInitial};
    parents_.push_back(StateSpace::kInitial);
    for (std::size_t next = 0; !queue.empty();) {
      if (next == level_end_) level_end_ = next + queue.size();
      batch.clear();
      // Batches start small, so that an early answer has not paid for states that it does not need.
      const std::size_t end = std::min(level_end_, next + std::min(largest_batch, 1 + next / 512));
      for (; next < end; ++next, queue.pop_front()) {
        batch.push_back(current_ = queue.front());
        if (before(current_)) return current_;
      }
      moves.clear();
      ends.clear();
      try {
        space_.batch_moves(batch, moves, ends);
      } catch (const LimitReached& limit) {
        // The states that were found are within the limit, and one of them may be the answer.
        const auto found = limit.limit() == Limit::states ? std::ranges::find_if(queue, before) : queue.end();
        if (found == queue.end()) throw;
        return *found;
      }
      parents_.resize(space_.size(), kNoParent);
      for (std::size_t at = 0, first = 0; at < batch.size(); first = ends[at++]) {
        const std::span<const Move> own = std::span(moves).subspan(first, ends[at] - first);
        for (const Move& move : own) {
          if (parents_[index(move.target)] != kNoParent) continue;
          parents_[index(move.target)] = batch[at];
          queue.push_back(move.target);
        }
        if (after(batch[at], own)) return batch[at];
      }
    }
    return std::nullopt;
  }

  Trace trace_to(StateId state) {
    Trace trace;
    for (std::vector<Move> moves; state != StateSpace::kInitial; state = parents_[index(state)], moves.clear()) {
      space_.moves(parents_[index(state)], moves);
      const auto move = std::ranges::find(moves, state, &Move::target);
      SSAR_ASSERT(move != moves.end(), "a state has other moves than when it was first visited");
      trace.prefix.push_back(*move);
    }
    std::ranges::reverse(trace.prefix);
    return trace;
  }

  StateId current() const { return current_; }
  std::size_t level_end() const { return level_end_; }

 private:
  static constexpr StateId kNoParent{UINT32_MAX};

  StateSpace& space_;
  std::deque<StateId> parents_;
  StateId current_{};
  std::size_t level_end_ = 0;
};

constexpr std::size_t kSearchBatch = 64;
constexpr auto kNever = [](auto&&...) { return false; };

std::optional<Deadlock> search_by_fastest_maker(Store& store, ProcId process, Budget& budget) {
  std::unique_ptr<StateSpace> space = make_machine_space(store, process, budget);
  const std::size_t batch = space ? kSearchBatch : 1;
  if (!space) space = make_layered_space(store, process, budget);
  if (!space) {
    if (const auto compiled = network::compile_space(store, process, budget)) return find_deadlock(*compiled, budget);
    space = make_term_space(store, process, budget);
  }
  Search search(*space);
  const auto is_stuck = [&](StateId state, std::span<const Move> moves) {
    return moves.empty() && !space->terminated(state);
  };
  const std::optional<StateId> stuck = search.run(batch, kNever, is_stuck);
  if (!stuck) return std::nullopt;
  return Deadlock{search.trace_to(*stuck), space->term(*stuck), search.level_end()};
}

}  // namespace

SpaceSize count_states(Store& store, ProcId process, Budget& budget) {
  std::unique_ptr<StateSpace> space = make_machine_space(store, process, budget);
  if (!space) space = make_layered_space(store, process, budget);
  if (!space) {
    if (const auto compiled = network::compile_space(store, process, budget)) return count_states(*compiled, budget);
    space = make_term_space(store, process, budget);
  }
  std::uint64_t transitions = 0;
  network::RepeatFilter filter;
  Search(*space).run(kSearchBatch, kNever, [&](StateId /*state*/, std::span<const Move> moves) {
    filter.start(moves.size());
    for (const Move& move : moves) transitions += filter.is_new({move.action, ActionId::tau, move.target}) ? 1 : 0;
    return false;
  });
  return {space->size(), transitions};
}

std::optional<Trace> find_state(StateSpace& space, absl::FunctionRef<bool(StateId)> is_wanted) {
  Search search(space);
  const std::optional<StateId> found = search.run(kSearchBatch, is_wanted, kNever);
  return found ? std::optional(search.trace_to(*found)) : std::nullopt;
}

std::optional<BadValue> find_bad_value(StateSpace& space, absl::FunctionRef<void(StateId)> also) {
  Search search(space);
  try {
    search.run(
        1,
        [&](StateId state) {
          also(state);
          return false;
        },
        kNever);
    return std::nullopt;
  } catch (const InputError& error) {
    return BadValue{error.diagnostic(), search.trace_to(search.current())};
  }
}

std::optional<Deadlock> find_deadlock(Store& store, ProcId process, Budget& budget) {
  Budget own = budget;
  std::optional<Deadlock> deadlock;
  try {
    deadlock = search_by_fastest_maker(store, process, own);
  } catch (...) {
    budget.add_states(own.states() - budget.states());
    throw;
  }
  budget.add_states(deadlock ? deadlock->states_as_near : own.states() - budget.states());
  return deadlock;
}

}  // namespace ssar
