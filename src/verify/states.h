#pragma once

#include <absl/container/flat_hash_map.h>

#include <deque>
#include <optional>
#include <vector>

#include "kernel/rules.h"
#include "verify/checkers.h"

namespace ssar::verify {

// The states of some processes by the plain transition rules, numbered as they are found.
class PlainSystem {
 public:
  using State = std::uint32_t;
  using Edges = std::vector<std::pair<ActionId, State>>;

  explicit PlainSystem(const Obligation& obligation)
      : store_(obligation.store), rules_(obligation.store, obligation.budget), budget_(obligation.budget) {}
  // A system whose edges are given, and that has no terms.
  PlainSystem(const Obligation& obligation, std::vector<Edges> edges);

  // The initial state of a process, whose states are kept apart from all earlier ones. Those must have been explored.
  State add(ProcId process);
  // Adds the process, and returns the states that evidence lists: the initial one, and for each entry
  // [state, move, label] the target of that move of an earlier one. So evidence never says what moves exist.
  std::vector<State> list(ProcId process, const nlohmann::json& entries);
  // Finds all states, breadth first, and returns their number.
  std::size_t explore();
  // Of those found so far.
  std::size_t size() const { return edges_.size(); }
  ProcId term(State state) const { return terms_.at(state); }

  // The reference stays valid.
  const Edges& edges(State state);
  // For a formula of kind `at` or `not_at`.
  bool meets(State state, FormulaId test);
  bool terminated(State state) { return rules_.terminated(terms_.at(state)); }

 private:
  State number(ProcId term);

  Store& store_;
  Rules rules_;
  Budget& budget_;
  std::vector<ProcId> terms_;
  std::deque<std::optional<Edges>> edges_;
  absl::flat_hash_map<ProcId, State> numbers_;
};

}  // namespace ssar::verify
