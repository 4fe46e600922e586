#pragma once

#include <optional>

#include "space/network_space.h"
#include "space/search.h"

namespace ssar::network {

// count_states and find_deadlock on a network of which no move was asked yet, with the threads that the budget allows.
// A level of the breadth-first search is shared among them if it has at least `shared_from` states.
constexpr std::size_t kWorthSharing = 512;
SpaceSize count_states(NetworkSpace& space, Budget& budget, std::size_t shared_from = kWorthSharing);
std::optional<Deadlock> find_deadlock(NetworkSpace& space, Budget& budget, std::size_t shared_from = kWorthSharing);

// What a search tells of the moves that it finds. Only `take` runs on several threads at once.
class SweepListener {
 public:
  virtual ~SweepListener() = default;
  // Until the next call, all ids are below the bound.
  virtual void make_room(std::size_t id_bound) = 0;
  // All moves of some states, each state once and a move perhaps twice, from one member of the space's pool.
  virtual void take(unsigned member, std::span<const StateId> sources, const Successors& moves,
                    std::span<const StateId> targets) = 0;
  // A state that was only a target so far gets a lower id, which none had.
  virtual void move(StateId from, StateId to) = 0;
  // After each batch or round, when the ids are dense.
  virtual bool goes_on() = 0;
};

// Visits every state as count_states does, and says whether the listener let it.
bool sweep_with(NetworkSpace& space, SweepListener& listener, Budget& budget, std::size_t shared_from = kWorthSharing);

}  // namespace ssar::network
