#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "kernel/store.h"

namespace ssar::sweep {

using Bits = std::uint32_t;

// A small formula of the plain μ-calculus, with a bit for each modality, so that one operation on a word takes a move
// through all of them.
class BitFormula {
 public:
  struct Part {
    FormulaId id = FormulaId::truth;
    FormulaKind kind = FormulaKind::truth;
    std::vector<std::uint32_t> children;  // into `parts`
    Bits bit = 0;                         // of a modality
    bool is_greatest = false;             // of a variable
    bool is_local = false;  // its value follows from the actions that a state offers, and from whether it has ended

    bool is_constant() const { return kind == FormulaKind::truth || kind == FormulaKind::falsity; }
  };

  // Nothing if it is too large, or has another kind of subformula. All moves will have one of the actions.
  static std::optional<BitFormula> make(const Store& store, FormulaId formula, const std::vector<ActionId>& actions);

  // The modalities that an action matches.
  Bits matching(ActionId action) const { return by_action_[index(action)]; }
  const Bits* matching_by_action() const { return by_action_.data(); }
  std::uint32_t number(FormulaId part) const;
  // Whether the refuter can follow every run, so that the formula can hold only by a look at every state.
  bool speaks_of_all_states() const;
  // Whether it is asked again after every move.
  bool recurs_everywhere() const;

  std::vector<Part> parts;            // the whole is the first
  std::vector<std::uint32_t> upward;  // all parts, each but a variable after its operands
  unsigned modalities = 0;

 private:
  // The boxes that a part is a conjunction of, among others.
  std::vector<std::uint32_t> boxes_of(std::uint32_t part) const;
  bool covers_all_moves(Bits boxes) const;

  std::vector<Bits> by_action_;
  std::vector<Bits> classes_;  // the distinct entries of that
};

}  // namespace ssar::sweep
