#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/limits.h"
#include "kernel/pattern_test.h"
#include "kernel/store.h"

namespace ssar {

// A process as mCRL2's tools take it: a parameter for each sequential component, and a summand for each way in which
// components can move together. All text is in mCRL2's syntax.
//
// mCRL2's own operators would not do. Its `||` lets a tau happen at once with any other action, `comm` cannot make a
// free product, and mcrl22lps refuses a parallel below `.`, `+` or recursion.
struct LinearProcess {
  struct Parameter {
    std::string sort;
    std::string initial;
    std::string meaning;  // plain text
  };
  struct Effect {
    std::vector<std::string> choices;  // variables over Nat
    std::vector<std::string> guards;
    std::map<std::size_t, std::string> updates;  // by parameter

    void add(const Effect& other);
  };
  // What one component contributes to a summand.
  struct Share {
    Effect effect;
    std::optional<Effect> at_start;  // the same in the component's initial state, if possible there; reads no parameter
  };
  using Summand = std::vector<std::size_t>;  // positions in `shares`
  using Summands = std::map<ActionId, std::vector<Summand>>;

  std::vector<Parameter> parameters;
  std::vector<Share> shares;
  Summands summands;
  std::string terminated;          // a condition on the parameters
  std::vector<std::string> tests;  // the same for each `at`
  std::string data;                // the declarations that the expressions need

  static std::string parameter_name(std::size_t number) { return "S" + std::to_string(number + 1); }
};

// Strongly bisimilar to the process, and terminated where it is. Explores no product of components.
LinearProcess linearise(Store& store, ProcId process, std::span<PatternTest* const> tests, Budget& budget);

}  // namespace ssar
