#pragma once

#include <memory>
#include <span>
#include <vector>

#include "base/limits.h"
#include "evidence/trace.h"
#include "kernel/store.h"

namespace ssar {

// A transition system that is built as it is asked about. The initial state is 0. Each state that it finds is charged
// to the budget that it was made with, so any method may throw LimitReached.
class StateSpace {
 public:
  static constexpr StateId kInitial{0};

  StateSpace() = default;
  StateSpace(const StateSpace&) = delete;
  StateSpace& operator=(const StateSpace&) = delete;
  virtual ~StateSpace() = default;

  // Appends the moves of a state, none twice, in the same order each time.
  virtual void moves(StateId state, std::vector<Move>& out) = 0;
  // Appends the moves of each state in turn, and to `ends` the size of `out` after each. A maker can hide the latency
  // of its hash table behind a batch, so hot loops ask for some dozens of states at once.
  virtual void batch_moves(std::span<const StateId> states, std::vector<Move>& out, std::vector<std::uint32_t>& ends);
  virtual bool terminated(StateId state) = 0;
  // A term that behaves as the state does, with the parallel structure of the original.
  virtual ProcId term(StateId state) = 0;
  // Whether the state passes the test of an `at`. A space that merges states cannot tell, and throws LimitReached.
  virtual bool passes(StateId state, CallTest& test);
  // The number of states found so far.
  virtual std::size_t size() const = 0;
};

// The plain transition rules, on any guarded term without holes. The reference for all other makers.
std::unique_ptr<StateSpace> make_term_space(Store& store, ProcId process, Budget& budget);

// For a sequential process on demand whose maker can run it without terms; else nothing.
std::unique_ptr<StateSpace> make_machine_space(Store& store, ProcId process, Budget& budget);

// The fastest maker that can run the term.
std::unique_ptr<StateSpace> make_state_space(Store& store, ProcId process, Budget& budget);

}  // namespace ssar
