#include <gtest/gtest.h>

#include <cstdlib>
#include <iostream>
#include <map>

#include "transaction/trial.h"

namespace ssar::transaction {
namespace {

unsigned setting(const char* name, unsigned usual) {
  const char* value = std::getenv(name);
  return value == nullptr ? usual : static_cast<unsigned>(std::stoul(value));
}

void tally(const Trial& trial, std::map<std::string, unsigned>& seen) {
  const Study& study = *trial.inquiry->study();
  const Solver& solver = *trial.inquiry->solver();
  if (solver.failure()) {
    ++seen[std::array{"breach", "deadlock", "blocked", "hopeless"}.at(
        static_cast<std::size_t>(solver.failure()->kind))];
    return;
  }
  ++seen[study.question.forbids_deadlock  ? "deadlock free"
         : study.question.targets.empty() ? "safe"
                                          : "target in reach"];
  if (!study.splits.empty()) ++seen["holds, split"];
  if (!solver.diagnosis().cycle.empty()) ++seen["holds, cycle"];
  if (solver.diagnosis().dead_end) ++seen["holds, dead end"];
  if (!study.movers.protections().empty()) ++seen["holds, guarded"];
  if (std::ranges::any_of(study.question.monitors, [](const Monitor& one) { return one.target.has_value(); }))
    ++seen["holds, owed"];
}

TEST(TransactionRule, AgreesWithTheDirectCheck) {
  const unsigned wanted = setting("SSAR_TRANSACTION_NETWORKS", 3000);
  std::map<std::string, unsigned> seen;
  unsigned seed = setting("SSAR_TRANSACTION_SEED", 0);
  for (unsigned accepted = 0; accepted < wanted; ++seed) {
    const Trial trial(seed, {});
    if (trial.verdict == Verdict::unknown) continue;
    ++accepted;
    ASSERT_EQ(trial.verdict, trial.direct_verdict()) << "seed " << seed << "\n" << trial.network.text();
    tally(trial, seen);
  }
  for (const char* kind : {"breach", "deadlock", "blocked", "deadlock free", "safe", "target in reach", "holds, split",
                           "holds, dead end", "holds, guarded"}) {
    EXPECT_GT(seen[kind], wanted / 500) << kind;
  }
  std::cout << "up to seed " << seed << ": " << testing::PrintToString(seen) << '\n';
}

TEST(TransactionRule, WritesEvidenceThatTheCheckerTakes) {
  for (unsigned seed = 0; seed < setting("SSAR_TRANSACTION_NETWORKS", 3000) / 3; ++seed) {
    Trial trial(seed, {});
    if (trial.verdict == Verdict::unknown) continue;
    ASSERT_EQ(trial.objection(), "") << "seed " << seed << "\n" << trial.network.text();
  }
}

// Without the condition the rule soon gives a wrong verdict, and the checker rejects its evidence.
void expect_needed(bool Conditions::*condition, const std::string& objection) {
  Conditions conditions{.probes = false};
  conditions.*condition = false;
  for (unsigned seed = 0; seed < 20'000; ++seed) {
    Trial trial(seed, conditions);
    if (trial.verdict == Verdict::unknown || trial.verdict == trial.direct_verdict()) continue;
    EXPECT_NE(trial.objection().find(objection), std::string::npos) << "seed " << seed << ": " << trial.objection();
    EXPECT_NE(Trial(seed, {.probes = false}).verdict, trial.verdict) << "seed " << seed;
    return;
  }
  ADD_FAILURE() << "no verdict needs the condition";
}

TEST(TransactionRule, NeedsTwoPhase) { expect_needed(&Conditions::two_phase, "is no left mover"); }
TEST(TransactionRule, NeedsFinishes) { expect_needed(&Conditions::finishes, "cannot finish"); }
TEST(TransactionRule, NeedsNeverWaits) { expect_needed(&Conditions::never_waits, "cannot finish"); }
TEST(TransactionRule, NeedsOrdered) { expect_needed(&Conditions::ordered, "against the order"); }

// The slow twin of the pairs, the counts and the movers: their definitions, on every reachable state.
class WholeSpace {
 public:
  explicit WholeSpace(Study& study) : study_(study), system_(study.system) {}

  void check_up_to(std::size_t most) {
    std::vector<Point> states{{system_.start().places, system_.start().values}};
    std::set<Point> seen{states.front()};
    for (std::size_t at = 0; at < std::min(states.size(), most); ++at) {
      const Point state = states[at];
      for (ThreadId one = 0; one < system_.threads.size(); ++one) {
        for (ThreadId other = 0; other < system_.threads.size(); ++other) {
          if (one != other) check_pair(state, one, other);
        }
        for (const MoveId move : moves_at(state, one)) {
          for (const Point& next : after({state}, move)) {
            if (seen.insert(next).second) states.push_back(next);
          }
        }
      }
    }
  }

 private:
  using Point = std::pair<std::vector<Place>, std::vector<Value>>;

  std::vector<MoveId> moves_at(const Point& state, ThreadId thread) const {
    std::vector<MoveId> moves;
    for (std::uint32_t at = 0; at < system_.threads[thread].moves.size(); ++at) {
      if (system_.move({thread, at}).from == state.first[thread]) moves.push_back({thread, at});
    }
    return moves;
  }

  std::set<Point> after(std::set<Point> states, MoveId move) const {
    for (const Use& use : system_.operation(move).uses) {
      for (Point state : std::exchange(states, {})) {
        for (const Change change : system_.effect(use).from(state.second[use.resource])) {
          state.second[use.resource] = change.to;
          states.insert(state);
        }
      }
    }
    std::set<Point> moved;
    for (Point state : states) {
      state.first[move.thread] = system_.move(move).to;
      moved.insert(state);
    }
    return moved;
  }

  void check_pair(const Point& state, ThreadId one, ThreadId other) {
    EXPECT_FALSE(study_.invariants.excludes({one, state.first[one]}, {other, state.first[other]}));
    for (const MoveId x : moves_at(state, one)) {
      for (const MoveId y : moves_at(state, other)) {
        const std::set<Point> xy = after(after({state}, x), y);
        const std::set<Point> yx = after(after({state}, y), x);
        EXPECT_TRUE(!study_.movers[x].is_right || std::ranges::includes(yx, xy));
        if (!study_.movers[x].is_left) continue;
        EXPECT_TRUE(std::ranges::includes(xy, yx));
        EXPECT_TRUE(after({state}, x).empty() || after({state}, y).empty() || !yx.empty());
      }
    }
  }

  Study& study_;
  const System& system_;
};

TEST(TransactionRule, MoversCommuteInEveryReachableState) {
  for (unsigned seed = 0; seed < setting("SSAR_TRANSACTION_NETWORKS", 3000) / 30 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Trial trial(seed, {});
    if (trial.inquiry && trial.inquiry->study() != nullptr) WholeSpace(*trial.inquiry->study()).check_up_to(100);
  }
}

}  // namespace
}  // namespace ssar::transaction
