#pragma once

#include <memory>

#include "elaborate/naive_processes.h"

namespace ssar::twin {

// Formulas are compared by what they mean on a random graph. Its runs are stood in for by a few ways to pick one move
// in each state, which keeps `allruns` and `someruns` dual and tells them apart.
struct Model {
  using Moves = std::vector<std::vector<std::pair<ActionId, std::size_t>>>;  // by state

  Moves moves;
  std::vector<Moves> runs;
  std::uint32_t terminated = 0;
  std::vector<ValueTexts> calls;  // that each state is just at

  std::uint32_t all_states() const { return (1U << moves.size()) - 1; }
};

// A bit for each state.
using States = std::uint32_t;

struct Property;
using SharedProperty = std::shared_ptr<const Property>;

struct Property {
  FormulaKind kind = FormulaKind::truth;  // a `variable` with parts is a block of equations, and one without is a use
  std::vector<SharedProperty> parts;
  bool is_negated = false;
  Alphabet actions;                  // of a modality, with `idle` if it matches that
  std::vector<std::size_t> numbers;  // of the variables
  std::vector<bool> is_least;
  std::function<bool(const ValueTexts&)> test;  // of an `at`
};

States meaning(const Property& property, const Model& model, const Model::Moves& moves,
               std::map<std::size_t, States> variables = {});
States meaning(const Store& store, FormulaId formula, const Model& model, const Model::Moves& moves,
               std::map<FormulaId, States> variables = {});

// Reads formulas about `base[own_steps]`, whose alphabet is `shown`. A `?x` in their steps ranges over `leaves`.
class NaiveFormulas {
 public:
  NaiveFormulas(NaiveProcesses& processes, const Process* base, Replacements own_steps, Alphabet shown, Alphabet leaves)
      : processes_(processes),
        base_(base),
        own_steps_(std::move(own_steps)),
        shown_(std::move(shown)),
        leaves_(std::move(leaves)) {}

  // `is_refined` says that a refinement around it is not shared by the process.
  SharedProperty formula(const Text& text, const Environment& names, bool is_refined);
  Alphabet actions(const Text& text, const Environment& names, bool is_refined);
  SharedProperty everywhere(const SharedProperty& property, Alphabet moves);
  static SharedProperty refine(SharedProperty property, const Replacements& steps);

 private:
  SharedProperty loop(bool is_least, const std::function<SharedProperty(const SharedProperty&)>& body);
  SharedProperty diamond(const Text& regular, const Environment& names, bool is_refined, const SharedProperty& then);
  SharedProperty weak_diamond(const Alphabet& moves, const SharedProperty& then);
  SharedProperty temporal(const Text& text, const std::vector<SharedProperty>& operands);
  SharedProperty equations(const Text& text, const Environment& names, bool is_refined);
  bool is_at(const Text& test, std::size_t position, const Environment& names, const ValueTexts& calls);
  Alphabet phase(const Text& text, const Environment& names);

  NaiveProcesses& processes_;
  const Process* base_;
  Replacements own_steps_;
  Alphabet shown_;
  Alphabet leaves_;
  std::size_t variables_ = 0;
};

}  // namespace ssar::twin
