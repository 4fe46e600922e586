#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>
#include <vector>

// A network with all its tables listed, in the terms of LTSmin's PINS: a state is a vector of slots, all zero at the
// start, and moves come in groups. ssar writes it to one file that every worker reads, so all number the local states
// alike. This folder is also compiled into the plug-in, and so uses only the standard library.
namespace ssar::pins {

using Number = std::uint32_t;
using Numbers = std::vector<Number>;
constexpr Number kAbsent = UINT32_MAX;

// The slot of the automaton that watches a formula. Without one it stays at zero.
constexpr Number kMonitorSlot = 0;

// As network::Component.
struct Table {
  struct Move {
    Number port = 0;
    Number target = 0;

    auto operator<=>(const Move&) const = default;
  };
  struct Row {
    std::vector<Move> moves;  // sorted
    Number afterwards = 0;    // where the component goes when the child that it is running ends
  };

  std::vector<Row> rows;
  Number done = kAbsent;
};

struct Slot {
  std::string name;
  Number table = 0;
};

// What one slot does in a move.
struct Share {
  Number slot = 0;
  Number port = 0;
  Numbers child;  // for a child's port, its slots; they follow this share
};

// A question about a state. Its operands come before it.
struct Condition {
  enum Kind : Number {
    all,       // of the conditions
    any,       // of the conditions
    none,      // of the conditions
    possible,  // one of the groups has a move, whatever the monitor says
    is_in,     // the first operand is a slot, and its value is one of the others
  };

  Number kind = all;
  Numbers operands;
};

struct Group {
  Number label = 0;
  std::vector<Share> shares;  // one at least
  Number guard = kAbsent;     // a condition
  Numbers reads;
  Numbers writes;
};

struct Tables {
  std::vector<std::string> labels;
  std::vector<Table> tables;
  std::vector<Slot> slots;
  std::vector<Group> groups;
  std::vector<Condition> conditions;
  Number valid_end = 0;  // the condition under which a state without a move is no fault
  Numbers valid_end_reads;
};

void write_tables(std::ostream& out, const Tables& tables);
// Throws std::runtime_error for a text that is cut, of another version, or has a number out of range.
Tables read_tables(std::istream& in);

}  // namespace ssar::pins
