#pragma once

#include <absl/container/flat_hash_map.h>

#include <optional>
#include <span>
#include <vector>

#include "base/limits.h"
#include "kernel/claim.h"
#include "kernel/store.h"

namespace ssar {

// Where the actions of a refinement body stand in its runs. Each list is in the order of the text.
struct BodyShape {
  std::vector<ActionId> actions;
  std::vector<ActionId> first;       // at the first place of some run
  std::vector<ActionId> later;       // past the first place of some run
  std::optional<ActionId> repeated;  // at two leaves: the body is not distinct
  std::optional<ActionId> restart;   // both first and later

  bool has_sequence() const { return !later.empty(); }
};

// Linear in the graph of the body.
BodyShape shape_of(const Processes& processes, ProcId body, Budget& budget);

// A complete run that is a proper prefix of another, and an action with which the other goes on.
struct EarlyEnd {
  std::vector<ActionId> run;
  ActionId next = ActionId::tau;
};

// Searches the product of the body's automaton with itself, as a body can have exponentially many runs.
std::optional<EarlyEnd> find_early_end(const Processes& processes, ProcId body, Budget& budget);

// How often each action stands in the body as a tree. Nothing if that has more than `most` leaves.
using LeafCounts = absl::flat_hash_map<ActionId, std::size_t>;
std::optional<LeafCounts> count_leaves(const Processes& processes, ProcId body, std::size_t most, Budget& budget);

// From a term to its operands under `;`, however they were bracketed, and back.
std::vector<ProcId> operands_in_sequence(const Processes& processes, ProcId term);
ProcId join_in_sequence(Processes& processes, std::span<const ProcId> operands);

// The leaf, where the step's own text has it. Else the whole body, which calls the routine that has it.
Span place_in_body(Store& store, const Step& step, ActionId action);

inline Span place_of_action(const Step& step) { return step.action_span.known() ? step.action_span : step.span; }

}  // namespace ssar
