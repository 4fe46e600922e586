#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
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
  bool loops = false;
  // It starts a loop that is a branch of a choice, so two places of the body have it, though one leaf does.
  std::optional<ActionId> chosen_loop;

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

// How often each action stands in the body as a tree. Nothing if that has more than `most` leaves, or loops.
using LeafCounts = absl::flat_hash_map<ActionId, std::size_t>;
std::optional<LeafCounts> count_leaves(const Processes& processes, ProcId body, std::size_t most, Budget& budget);

// The length of the shortest complete run of each part of a body. It stops growing at kEndless, as a chain of steps can
// double it each time; a part that cannot finish has kNever.
class RunLengths {
 public:
  static constexpr std::uint64_t kEndless = std::uint64_t{1} << 61U;
  static constexpr std::uint64_t kNever = kEndless + 1;

  explicit RunLengths(const Processes& processes) : processes_(processes) {}
  std::uint64_t of(ProcId part);

 private:
  std::uint64_t from_children(ProcId part);
  void solve_loops(ProcId call);

  const Processes& processes_;
  absl::flat_hash_map<ProcId, std::uint64_t> lengths_;
};

// From a term to its operands under `;`, however they were bracketed, and back.
std::vector<ProcId> operands_in_sequence(const Processes& processes, ProcId term);
ProcId join_in_sequence(Processes& processes, std::span<const ProcId> operands);

// The leaf, where the step's own text has it. Else the whole body, which calls the routine that has it.
Span place_in_body(Store& store, const Step& step, ActionId action);

inline Span place_of_action(const Step& step) { return step.action_span.known() ? step.action_span : step.span; }

}  // namespace ssar
