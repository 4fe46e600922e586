#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/choice/choice.h"
#include "engine/compose/decompose.h"
#include "engine/registry.h"
#include "engine/symbolic/certificate.h"
#include "kernel/print.h"

namespace ssar {
namespace {

std::string division_line(const Store& store, const compose::DivisionRecord& division) {
  constexpr std::size_t kLongestName = 60;
  return fmt::format("{:>8} {:>9} {:>9} {:>10}  {}{}", division.states, division.minimised_states, division.rows,
                     division.simplified_rows, show_process(store, division.component, kLongestName),
                     division.is_cut ? "  (its further states do not matter)" : "");
}

// A long table keeps its first and last lines, and the line where the equations peak.
Note divisions_note(const Store& store, const compose::Decomposition& decomposition) {
  constexpr std::size_t kLinesAtEachEnd = 6;
  const auto& divisions = decomposition.divisions;
  Note note{"quotients", "Components in the order that they were divided out"};
  if (!divisions.empty()) note.lines.emplace_back("  states minimised equations simplified  component");
  const auto peak = std::ranges::max_element(divisions, {}, &compose::DivisionRecord::rows);
  std::size_t skipped = 0;
  for (std::size_t at = 0; at < divisions.size(); ++at) {
    if (at >= kLinesAtEachEnd && at + kLinesAtEachEnd < divisions.size() && &divisions[at] != &*peak) {
      ++skipped;
      continue;
    }
    if (skipped > 0) note.lines.push_back(fmt::format("{:41}… {} more", "", std::exchange(skipped, 0)));
    note.lines.push_back(division_line(store, divisions[at]));
  }
  if (decomposition.unexplored > 0) {
    note.lines.push_back(fmt::format("the formula was a constant with {} component{} still to go",
                                     decomposition.unexplored, decomposition.unexplored == 1 ? "" : "s"));
  }
  return note;
}

Decision decide_compositionally(const Goal& goal) {
  Store& store = goal.store();
  const double began = goal.budget.seconds();
  const FormulaId formula =
      goal.claim.kind == ClaimKind::deadlock_free ? compose::deadlock_freedom(store, goal.process) : goal.formula;
  const compose::Decomposition decomposition = compose::decompose(store, goal.process, formula, goal.budget);
  Decision decision{.verdict = verdict_of(decomposition.answer.is_constant(true)),
                    .notes = {divisions_note(store, decomposition)}};
  // The quotients forget the moves of the components that are gone, so they cannot give a run themselves.
  if (decision.verdict == Verdict::fails) add_run_if_soon(goal, decision, goal.budget.seconds() - began);
  if (goal.options.certify) decision.certificate = symbolic::certify_without_states(goal, decision);
  return decision;
}

}  // namespace

const Engine kCompositionalEngine{"compositional",
                                  [](const Goal& goal) { return goal.is_branching_time() && goal.is_spelt_out(); },
                                  decide_compositionally};

}  // namespace ssar
