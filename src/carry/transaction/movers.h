#pragma once

#include <absl/container/flat_hash_map.h>

#include <vector>

#include "carry/transaction/invariants.h"

namespace ssar::transaction {

// A move of another thread that a move does not commute with.
struct Conflict {
  MoveId with;  // none where the move can break the claim
  ResourceId resource = kAbsent;
};

// Moves of one thread that have one operation and the same outlooks before and after. They commute alike.
struct Kind {
  MoveId example;
  bool is_right = true;  // `x y` can always be done as `y x`
  bool is_left = true;   // `y x` can always be done as `x y`, and where both are possible they meet
  Conflict against_right;
  Conflict against_left;
  bool is_contested = false;  // it is possible together with some move, and they do not meet
};

// A resource on which moves would conflict, if they could ever be next to each other.
struct Protection {
  ResourceId resource = 0;
  std::vector<ActionId> actions;
  ResourceId guard = kAbsent;  // that alone keeps all of them apart, if one does
};

// Lipton's movers, from the pairs alone. The cost is the square of the number of kinds on one resource.
class Movers {
 public:
  Movers(const System& system, Invariants& invariants, Effort& effort);

  std::uint32_t kind_of(MoveId move) const { return kind_of_[move.thread][move.move]; }
  const Kind& operator[](MoveId move) const { return kinds_[kind_of(move)]; }
  const std::vector<Kind>& kinds() const { return kinds_; }
  const std::vector<Protection>& protections() const { return protections_; }
  // A resource on which the two moves, of different threads, can be possible together and not meet.
  ResourceId contested_on(MoveId one, MoveId other);

 private:
  // The kinds that have one effect on a resource, and one view of it beforehand.
  struct Group {
    std::uint32_t effect = 0;
    Invariants::ViewId view = 0;
    std::vector<std::uint32_t> kinds;
  };
  enum class Fault { no_swap, no_meeting };
  struct Guards;

  void compare_on(ResourceId resource, const std::vector<Group>& groups);
  bool has_fault(Fault fault, ResourceId resource, const Group& one, const Group& other);
  void compare_members(Fault fault, ResourceId resource, const Group& one, const Group& other, Guards& guards);
  bool are_apart(Fault fault, MoveId one, MoveId other, ResourceId by);
  bool are_guarded(Fault fault, MoveId one, MoveId other, Guards& guards);

  const System& system_;
  Invariants& invariants_;
  Effort& effort_;
  std::vector<Kind> kinds_;
  std::vector<std::vector<std::uint32_t>> kind_of_;
  std::vector<Protection> protections_;
};

}  // namespace ssar::transaction
