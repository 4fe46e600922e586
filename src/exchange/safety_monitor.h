#pragma once

#include <optional>
#include <vector>

#include "base/limits.h"
#include "kernel/store.h"

namespace ssar {

// The refuter's half of the model-checking game, where the prover never has a real choice: a nondeterministic automaton
// that can reach `violated` beside a process exactly if the formula fails. Its states are subformulas, and 0 is the
// whole.
struct SafetyMonitor {
  // Taken along with a move of the process.
  struct Edge {
    Labels labels;
    std::uint32_t target = 0;
  };
  // Taken without one, where none of the questions holds. They ask only about the state itself: constants,
  // `terminated`,
  // `<A>true`, `[A]false`, `at`, and junctions of those.
  struct Test {
    std::vector<FormulaId> questions;
    std::uint32_t target = 0;
  };
  struct State {
    std::vector<Edge> edges;
    std::vector<Test> tests;
  };

  std::vector<State> states;
  std::uint32_t violated = 0;  // it has no way out
};

// For a formula of `nu`, boxes, conjunctions, such questions, and disjunctions with one operand at most that is none.
std::optional<SafetyMonitor> safety_monitor(const Formulas& formulas, FormulaId formula, Budget& budget);

}  // namespace ssar
