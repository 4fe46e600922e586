#pragma once

#include <absl/container/flat_hash_map.h>

#include <deque>
#include <map>
#include <vector>

#include "engine/linear/watch.h"

namespace ssar::linear {

// The Streett automaton of a path formula. It is built for the letters that are met, and only as far as they lead.
// The initial state is 0.
class Automaton {
 public:
  using State = std::uint32_t;
  // Successive transitions.
  struct Range {
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
  };
  struct Transition {
    State target = 0;
    Colour colour;
    std::size_t debts = 0;  // how many pairs it triggers without a response
  };
  struct Details {
    Duties duties;
    Unfolding unfolding;
    std::vector<std::pair<Marks, Range>> letters;  // as they were met
  };

  // Slot i is the pair first_pair + i, which leaves the pairs below to the assumptions.
  Automaton(PathFormula formula, std::size_t first_pair, Budget& budget);

  Range transitions(State state, const Marks& letter);
  const Transition& transition(std::uint32_t id) const { return transitions_[id]; }
  const Details& operator[](State state) const { return states_[state]; }
  // Whether every run from here satisfies the formula, because nothing is left to ask.
  bool is_finished(State state) const { return states_[state].duties.obligations.empty(); }
  // For each state, whether it lies on an accepted cycle of the transitions that are known so far.
  std::vector<bool> recurrent_states() const;

  const PathFormula& formula() const { return formula_; }
  std::size_t first_pair() const { return first_pair_; }
  std::size_t size() const { return states_.size(); }
  std::size_t transition_count() const { return transitions_.size(); }

 private:
  State state_of(Duties duties);

  PathFormula formula_;
  std::size_t first_pair_;
  Budget& budget_;
  std::deque<Details> states_;
  std::map<Duties, State> ids_;
  std::vector<Transition> transitions_;
  absl::flat_hash_map<std::pair<State, Marks>, Range> ranges_;
};

}  // namespace ssar::linear
