#pragma once

#include <memory>
#include <vector>

#include "engine/equiv/minimise.h"
#include "space/state_space.h"

namespace ssar::linear {

// A finite state space up to branching bisimilarity that sees termination. Under `progress` it has the same verdicts,
// by Theorem 2 of Stirling and Walker, and often far fewer weak moves.
class QuotientSpace final : public StateSpace {
 public:
  // Null if the space has more than `max_moves` moves.
  static std::unique_ptr<QuotientSpace> make(StateSpace& plain, std::size_t max_moves, Budget& budget);
  QuotientSpace(StateSpace& plain, Quotient quotient, Budget& budget)
      : plain_(plain), quotient_(std::move(quotient)), budget_(budget) {}

  void moves(StateId state, std::vector<Move>& out) override;
  bool terminated(StateId state) override { return quotient_.graph.terminated[index(state)]; }
  ProcId term(StateId state) override;
  std::size_t size() const override { return quotient_.graph.size(); }

  StateSpace& plain() { return plain_; }
  // A run of the plain space through the same classes. Where `run` ends for want of moves, it is complete too.
  Trace lift(const Trace& run);

 private:
  StateId class_of(StateId state) const { return quotient_.class_of[index(state)]; }
  StateId follow(StateId state, const Move& move, std::vector<Move>& out);

  StateSpace& plain_;
  Quotient quotient_;
  Budget& budget_;
};

}  // namespace ssar::linear
