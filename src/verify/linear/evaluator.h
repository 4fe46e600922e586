#pragma once

#include <absl/container/flat_hash_map.h>

#include <functional>
#include <optional>
#include <tuple>
#include <vector>

#include "base/limits.h"
#include "kernel/formula.h"

namespace ssar::verify {

// What a formula is read on: the states of a process, or the steps of some runs. It may be known only in part.
struct Structure {
  using Place = std::uint32_t;

  // Whether `terminated`, a path quantifier or a `state(…)` is known to have this value.
  std::function<bool(Place, FormulaId, bool)> shows_atom;
  // Where the moves with these labels lead. Nothing if that is not known.
  std::function<std::optional<std::vector<Place>>(Place, Labels)> successors;
  // Fixed points are unfolded only at these places, which must be finitely many.
  std::function<bool(Place)> is_listed = [](Place) { return true; };
};

// The meaning of a formula, as the winner of its parity game. What is not known counts against the value that is to be
// shown, and formulas are monotone, so a value that is shown is the true one.
class Evaluator {
 public:
  Evaluator(const Formulas& formulas, Structure structure, Budget& budget)
      : formulas_(formulas), structure_(std::move(structure)), budget_(budget) {}

  bool shows(Structure::Place place, FormulaId formula, bool value);

 private:
  using Goal = std::tuple<Structure::Place, FormulaId, bool>;
  // A goal is shown if some of these are, or if all are.
  struct Options {
    bool is_any = false;
    std::vector<Goal> goals;
  };

  Options options(const Goal& goal);

  const Formulas& formulas_;
  Structure structure_;
  Budget& budget_;
  absl::flat_hash_map<Goal, bool> solved_;
};

}  // namespace ssar::verify
