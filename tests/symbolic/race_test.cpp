#include "engine/choice/race.h"

#include <gtest/gtest.h>

#include "base/indivisible.h"

namespace ssar {
namespace {

constexpr HeadStart kNoHeadStart{.states = 0, .seconds = 0};

[[noreturn]] void run_for_ever(Budget& budget) {
  while (true) budget.poll();
}

Entrant ending_in(Limit limit, const char* reason) {
  return {[=](Budget&) { throw LimitReached(limit, reason); }};
}

std::string reason_of(std::vector<Entrant> entrants, const Limits& limits = {}) {
  Budget budget(limits);
  try {
    race(std::move(entrants), budget, kNoHeadStart);
  } catch (const LimitReached& limit) {
    return limit.what();
  }
  return "";
}

TEST(Race, TheFirstRunsAloneForItsHeadStart) {
  Budget budget;
  const auto slow = [&](Budget& own) {
    EXPECT_EQ(&own, &budget);
    own.add_states(10);
    while (own.seconds() < 0.05) own.poll();
  };
  EXPECT_EQ(race({{slow}, {[](Budget&) { ADD_FAILURE(); }}}, budget, {.states = 10, .seconds = 1000}), 0U);
  EXPECT_EQ(budget.states(), 10U);
}

TEST(Race, NoTurnEndsInIndivisibleWork) {
  Budget budget;
  const auto careful = [](Budget& own) {
    const Indivisible work;
    while (own.seconds() < 0.05) own.poll();
  };
  EXPECT_EQ(race({{careful}, {[](Budget&) { ADD_FAILURE(); }}}, budget, kNoHeadStart), 0U);
}

TEST(Race, AnyCanWinAndIsChargedAlone) {
  for (std::size_t winner = 0; winner < 3; ++winner) {
    std::vector<Entrant> entrants(3, {[](Budget& own) {
                                    own.add_states(100);
                                    run_for_ever(own);
                                  }});
    entrants[winner] = {[](Budget& own) {
      own.add_states(7);
      while (own.seconds() < 0.05) own.poll();
    }};
    Budget budget;
    EXPECT_EQ(race(entrants, budget, kNoHeadStart), winner);
    EXPECT_EQ(budget.states(), 7U);
  }
}

TEST(Race, NoTwoRunAtOnce) {
  std::atomic<int> running = 0;
  const auto watchful = [&](Budget& own) {
    while (true) {
      EXPECT_EQ(++running, 1);
      for (const double began = own.seconds(); own.seconds() < began + 0.001;) EXPECT_EQ(running, 1);
      --running;
      own.poll();
    }
  };
  EXPECT_EQ(reason_of({{watchful}, {watchful}, {watchful}}, {.timeout = 0.1}),
            "the time limit of 0.1 s was reached (--timeout)");
}

TEST(Race, OthersGoOnWithoutTheFirstAndElseItsLimitIsNamed) {
  EXPECT_EQ(reason_of({ending_in(Limit::size, "first"), {[](Budget&) {}}}), "");
  EXPECT_EQ(reason_of({ending_in(Limit::size, "first"), ending_in(Limit::memory, "second")}), "first");
}

TEST(Race, OneThatWasCrowdedOutRunsAgainAlone) {
  enum class Other { waiting, running, gone } other = Other::waiting;
  bool is_out = false;
  const auto needs_room = [&](Budget& own) {
    while (other == Other::waiting) own.poll();
    is_out = true;
    if (other == Other::running) throw LimitReached(Limit::memory, "crowded");
  };
  const auto takes_room = [&](Budget& own) {
    other = Other::running;
    while (!is_out) own.poll();
    other = Other::gone;
    throw LimitReached(Limit::memory, "too large");
  };
  EXPECT_EQ(reason_of({{needs_room}, {takes_room}}), "");
}

TEST(Race, AFaultOrAnInterruptEndsAll) {
  EXPECT_THROW(reason_of({{run_for_ever}, {[](Budget&) { throw std::logic_error("fault"); }}}), std::logic_error);
  std::atomic<bool> cancelled = false;
  const auto interrupts = [&](Budget& own) {
    cancelled = true;
    run_for_ever(own);
  };
  EXPECT_EQ(reason_of({{run_for_ever}, {run_for_ever}, {interrupts}}, {.cancelled = &cancelled}), "interrupted");
}

}  // namespace
}  // namespace ssar
