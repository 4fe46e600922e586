#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "pins/tables.h"

namespace ssar::pins {

// The moves of one state. The targets follow each other, and each is as long as there are slots.
struct Moves {
  Numbers groups;
  std::vector<int> targets;
};

// PINS's next-state function. It changes nothing, so threads may share it.
class NextState {
 public:
  explicit NextState(Tables tables);

  const Tables& tables() const { return tables_; }
  std::size_t width() const { return tables_.slots.size(); }
  void add_moves(Number group, const int* state, Moves& moves) const;
  // Of all groups, and each pair of a label and a target once.
  Moves moves(const int* state) const;
  bool is_valid_end(const int* state) const { return holds(tables_.valid_end, state); }

 private:
  const Table& table(Number slot) const { return tables_.tables[tables_.slots[slot].table]; }
  const Table::Row& row(Number slot, const int* state) const {
    return table(slot).rows[static_cast<std::size_t>(state[slot])];
  }
  std::span<const Table::Move> ways(const Share& share, const int* state) const;
  bool holds(Number condition, const int* state) const;
  void end_child(const Share& share, int* target) const;
  Moves without_repeats(const Moves& moves) const;

  Tables tables_;
  std::vector<std::unordered_map<Number, Numbers>> led_;  // by slot and port, the groups whose first share that is
};

}  // namespace ssar::pins
