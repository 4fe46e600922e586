#include <fmt/core.h>

#include "base/digits.h"
#include "base/reachable.h"
#include "base/statistics.h"
#include "engine/game/invariant.h"
#include "engine/registry.h"
#include "engine/symbolic/certificate.h"
#include "engine/symbolic/count.h"
#include "engine/symbolic/question.h"
#include "engine/symbolic/witness.h"
#include "kernel/invariant.h"
#include "kernel/print.h"
#include "replay/stepper.h"

namespace ssar::symbolic {
namespace {

std::size_t nodes_of(System& system) {
  std::size_t nodes = 0;
  for (const std::vector<Node>& layer : system.diagrams().layers(system.reachable().node())) nodes += layer.size();
  return nodes - 1;
}

// 1,234,567, or past fifteen digits about 1.2·10^20.
std::string count_in_words(const std::string& digits) {
  constexpr std::size_t kMostDigits = 15;
  if (digits.size() > kMostDigits) return fmt::format("about {}.{}·10^{}", digits[0], digits[1], digits.size() - 1);
  return grouped(digits);
}

Note diagram_note(System& system) {
  const std::string states = count_states(system);
  Note note{"diagram", "Reachable states"};
  note.lines = {"states: " + states, fmt::format("components: {}", system.model().leaves.size()),
                fmt::format("nodes: {}", nodes_of(system))};
  note.summary = count_in_words(states) + ", held as a decision diagram";
  return note;
}

// The `at`s that make a formula fail at a state.
std::vector<FormulaId> culprits_at(const Formulas& formulas, const Meaning& meaning, FormulaId formula,
                                   const Vector& state) {
  std::vector<FormulaId> culprits = reachable(formula, [&](FormulaId part) {
    std::vector<FormulaId> failing = formulas[part].is_junction() ? formulas.children(part) : std::vector<FormulaId>{};
    std::erase_if(failing, [&](FormulaId operand) { return meaning.at(operand).contains(state); });
    if (formulas[part].kind == FormulaKind::conjunction) failing.resize(std::min<std::size_t>(failing.size(), 1));
    return failing;
  });
  std::erase_if(culprits, [&](FormulaId part) { return !formulas[part].is_call_test(); });
  return culprits;
}

void explain_breach(const Goal& goal, const Answered& answered, const Vector& state, Decision& decision) {
  const std::optional<FormulaId> invariant = invariant_of(goal.store(), goal.process, goal.formula);
  if (!invariant) return;
  const std::vector<FormulaId> culprits = culprits_at(goal.store().formulas, answered.meaning, *invariant, state);
  if (culprits.empty()) return;
  const std::vector<std::uint32_t>& leaves = answered.explored.system->model().leaves;
  std::vector<Value> by_leaf(leaves.size());
  for (std::size_t at = 0; at < leaves.size(); ++at) by_leaf[leaves[at]] = state[at + 1];
  const ProcId term = answered.explored.network.term(goal.store(), [&](network::LeafId leaf) { return by_leaf[leaf]; });
  decision.notes.insert(decision.notes.begin(), describe_breach(goal, term, culprits));
}

// The verdict is known by now, so the search for a run must not keep it back for ever, nor long for a mere witness.
void add_run(const Goal& goal, const Answered& answered, Decision& decision) {
  const std::uint64_t least_work = answered.holds ? 1'000'000 : 50'000'000;
  const PhaseTimer timer("find a run");
  System& system = *answered.explored.system;
  system.diagrams().limit_work(least_work + 10 * system.diagrams().work());
  std::optional<Witness> witness;
  try {
    witness = find_witness(goal.store(), system, answered.meaning, answered.formula);
  } catch (const LimitReached& limit) {
    const char* reason = limit.limit() == Limit::time ? "the claim's time ran out after the verdict" : limit.what();
    if (decision.verdict == Verdict::fails) decision.notes.push_back({"no_evidence", "No run is shown", {reason}});
  }
  system.diagrams().limit_work(UINT64_MAX);
  if (!witness) return;
  if (witness->rest) {
    decision.notes.push_back(
        {"rest",
         witness->trace.prefix.empty() ? "What fails at the start" : "What fails at the end of the run",
         {show_formula(goal.store(), *witness->rest), "no run is shown from there, as the failure may rest on many"}});
    if (witness->trace.prefix.empty()) return;
  }
  if (!witness->is_shortest && witness->trace.loop.empty()) {
    decision.notes.push_back({"longer_run", "About the run", {"there may be a shorter one"}});
  }
  if (!answered.holds && witness->trace.loop.empty())
    if_room_allows([&] { explain_breach(goal, answered, witness->end, decision); });
  decision.trace = std::move(witness->trace);
}

bool takes_goal(const Goal& goal) {
  if (goal.claim.kind == ClaimKind::divergence_free) return true;
  return goal.is_branching_time() && can_evaluate(goal.store().formulas, goal.formula);
}

Decision decide_symbolically(const Goal& goal) {
  const Answered answered = answer(goal, goal.budget);
  Decision decision{.verdict = verdict_of(answered.holds)};
  if_room_allows([&] { decision.notes.push_back(diagram_note(*answered.explored.system)); });
  if (!answered.holds || goal.claim.kind == ClaimKind::satisfies) add_run(goal, answered, decision);
  if (goal.options.certify) decision.certificate = certify_without_states(goal, decision, &answered);
  return decision;
}

}  // namespace
}  // namespace ssar::symbolic

namespace ssar {

const Engine kSymbolicEngine{"symbolic", symbolic::takes_goal, symbolic::decide_symbolically};

}  // namespace ssar
