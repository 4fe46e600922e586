#pragma once

#include <vector>

#include "carry/transaction/counting.h"

namespace ssar::transaction {

struct Position {
  ThreadId thread = 0;
  Place place = 0;
};

// Who can be where: for each place of a thread, the values that each of its resources can then have. They come from
// exploring the pair alone, with the moves of all other threads left free, and from counting.
class Invariants {
 public:
  using ViewId = std::uint32_t;

  // What a place knows of one resource.
  struct View {
    std::uint32_t values = 0;        // one of Knowledge::sets
    std::vector<std::int64_t> held;  // by each count
  };
  struct Knowledge {
    std::vector<Count> counts;
    std::vector<std::vector<bool>> sets;
    std::vector<View> views;
  };

  Invariants(const System& system, Effort& effort);

  const Knowledge& of(ResourceId resource) const { return knowledge_[resource]; }
  ViewId view(Position at, std::uint32_t slot) const {
    return views_[at.thread][at.place * system_.threads[at.thread].resources.size() + slot];
  }
  // Places of one thread with the same outlook have the same views.
  std::uint32_t outlook(Position at) const { return outlooks_[at.thread][at.place]; }

  // Whether the resource can have this value while two different threads have these views.
  bool allows(ResourceId resource, ViewId one, ViewId other, Value value) const;
  // Whether no value of the resource fits both. The threads must differ.
  bool separates(ResourceId resource, Position one, Position other);
  bool excludes(Position one, Position other);

 private:
  void explore_pairs(ResourceId resource);
  bool clash(ResourceId resource, ViewId one, ViewId other);

  const System& system_;
  Effort& effort_;
  std::vector<Knowledge> knowledge_;
  std::vector<std::vector<ViewId>> views_;  // for each thread, by place and slot
  std::vector<std::vector<std::uint32_t>> outlooks_;
  std::vector<std::vector<std::int8_t>> clashes_;  // for each resource, by two views; -1 until it is asked
};

}  // namespace ssar::transaction
