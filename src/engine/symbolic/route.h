#pragma once

#include <functional>
#include <vector>

#include "engine/symbolic/plays.h"
#include "evidence/trace.h"

namespace ssar::symbolic {

struct Position {
  Plays::Place place = 0;
  Vector state;

  auto operator<=>(const Position&) const = default;
};

// Offers the positions that one link leads to, each with its event if it is a move, until `accept` takes one. Those at
// the same state come first.
bool find_next(const Plays& plays, const System& system, Position from,
               const std::function<bool(const Position&, const Event*)>& accept);

// The way to some targets, as sets that grow backward from them, each with the time at which it was made. A position
// that is no target has a link to one that came earlier.
//
// The sets grow breadth first, which gives a shortest way, until that has taken some effort: the states at one distance
// can have a far larger diagram than all of them. Then they start again, and grow by the moves of one level at a time.
class Route {
 public:
  Route(Plays& plays, System& system, Plays::Region targets, std::vector<bool> allowed, std::uint64_t effort);

  // Grows the sets until they have the position, which must have a way.
  void cover(const Position& position);
  // Appends the moves, and returns the target.
  Position follow(Position from, std::vector<Move>& moves);
  // 0 for a target; kNotYet for one that the sets do not have.
  std::size_t time_of(const Position& position) const;
  bool is_shortest() const { return is_breadth_first_; }

  static constexpr std::size_t kNotYet = SIZE_MAX;

 private:
  void restart();
  bool add(Plays::Place place, const Set& states);
  void take_staying_links();
  void grow_by_one_move();
  void grow_by_levels(const Position& wanted);

  Plays& plays_;
  System& system_;
  Plays::Region targets_;
  std::vector<bool> allowed_;
  std::uint64_t effort_left_;
  bool is_breadth_first_ = true;
  bool goes_up_ = true;
  Plays::Region found_;
  std::vector<std::vector<std::pair<std::size_t, Set>>> history_;  // by place
  std::size_t now_ = 0;
};

}  // namespace ssar::symbolic
