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
class Cast {
 public:
  struct Member {
    std::string name;  // unique
    ProcId written = ProcId::done;
  };

  // Stands for one part of the current state.
  struct Role {
    std::uint32_t member = 0;
    ProcId written = ProcId::done;  // the part's outermost operator as the text has it, if it has operands
    std::vector<Role> operands;
  };

  Cast(Stepper& stepper, ProcId process);

  // Makes a move of the current state, and returns the members that take part, in the order of the text.
  std::vector<std::uint32_t> follow(const TermMove& move);

  const std::vector<Member>& members() const { return members_; }
  ProcId state() const { return state_; }
  Role& root() { return root_; }
  // Brings the role's operands in line with its part of the state, and returns the term in it that moves next.
  ProcId align(Role& role, ProcId part);

 private:
  ProcId through_calls(ProcId term) const;
  ProcId written_form(ProcId head);
  std::uint32_t enrol(ProcId written);
  std::uint32_t member_for(const Role& parent, std::size_t side, ProcId operand, bool is_outermost);
  void open(Role& role, ProcId head, bool is_outermost, ProcId written);
  void follow(Role& role, ProcId part, const TermMove& move);
  void follow_operand(Role& role, Proc node, const TermMove& move);
  void follow_composition(Role& role, Proc node, const TermMove& move);
  bool follow_if_possible(Role& role, ProcId part, const TermMove& move);

  Stepper& stepper_;
  Store& store_;
  ProcId process_;
  ProcId state_;
  Role root_;
  std::vector<Member> members_;
  std::vector<std::uint32_t> movers_;
  absl::flat_hash_map<std::string, std::size_t> namesakes_;
  absl::flat_hash_map<std::tuple<std::uint32_t, ProcId, std::size_t>, std::uint32_t> places_;
  absl::flat_hash_map<ProcId, ProcId> written_forms_;
};

}  // namespace ssar
