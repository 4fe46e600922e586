#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "engine/equiv/minimise.h"
#include "kernel/store.h"

namespace ssar {

// One part of a formula that an equivalence cannot see through. With A for `action`, it says
//   strong:     <A>after
//   weak:       <<A>>after
//   branching:  <tau*>(before && <A>after), where <tau>after stands for (after || <tau>after)
// or the opposite. The last is the logic of Martens and Groote, "Minimal Depth Distinguishing Formulas Without Until
// for Branching Bisimulation".
struct Observation {
  bool negated = false;
  ActionId action = ActionId::tau;
  std::vector<std::uint32_t> before;  // conjunctions of earlier parts
  std::vector<std::uint32_t> after;
};

// The last part is the whole.
struct Distinction {
  Equivalence logic = Equivalence::strong;
  std::vector<Observation> parts;
};

FormulaId to_formula(Store& store, const Distinction& distinction);

// In the syntax of the language. Nothing if it would take more than `max_length` bytes.
std::optional<std::string> print_distinction(const Actions& actions, const Distinction& distinction,
                                             std::size_t max_length);

// The largest number of nested observations.
std::size_t depth_of(const Distinction& distinction);

// <tau*>then
FormulaId after_taus(Store& store, FormulaId then);

}  // namespace ssar
