#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

#include "replay/stepper.h"

namespace ssar {

// Gives the components of a process the names that its text has for them, and keeps them along a run. States cannot
// do that: they have their calls unfolded.
//
// The operands of the outermost parallels are components. An operand of a parallel that starts later is one only if
// it is a call; else its moves are those of the component that it runs in.
class ComponentTracker {
 public:
  struct Member {
    std::string name;  // unique
    ProcId written = ProcId::done;
  };

  // Stands for one part of the current state.
  struct Position {
    std::uint32_t member = 0;
    ProcId written = ProcId::done;  // the part's outermost operator as the text has it, if it has operands
    std::vector<Position> operands;
  };

  ComponentTracker(Stepper& stepper, ProcId process);

  // Makes a move of the current state, and returns the members that take part, in the order of the text.
  std::vector<std::uint32_t> follow(const TermMove& move);

  const std::vector<Member>& members() const { return members_; }
  ProcId state() const { return state_; }
  Position& root() { return root_; }
  // Brings the position's operands in line with its part of the state, and returns the term in it that moves next.
  ProcId align(Position& position, ProcId part);

 private:
  ProcId through_calls(ProcId term) const;
  ProcId written_form(ProcId head);
  std::uint32_t enrol(ProcId written);
  std::uint32_t member_for(const Position& parent, std::size_t side, ProcId operand, bool is_outermost);
  void open(Position& position, ProcId head, bool is_outermost, ProcId written);
  void follow(Position& position, ProcId part, const TermMove& move);
  bool leads_to(Proc node, const TermMove& of_left, ProcId target);
  void follow_sequence(Position& position, Proc node, const TermMove& move);
  bool follow_relabelling(Position& position, Proc node, const TermMove& move, const JointMove& rule);
  bool follow_composition(Position& position, Proc node, const TermMove& move, const JointMove& rule, bool is_last);

  Stepper& stepper_;
  Store& store_;
  ProcId process_;
  ProcId state_;
  Position root_;
  std::vector<Member> members_;
  std::vector<std::uint32_t> movers_;
  absl::flat_hash_map<std::string, std::size_t> namesakes_;
  absl::flat_hash_map<std::tuple<std::uint32_t, ProcId, std::size_t>, std::uint32_t> places_;
  absl::flat_hash_map<ProcId, ProcId> written_forms_;
};

}  // namespace ssar
