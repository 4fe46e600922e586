#include "engine/linear/witness.h"

#include <absl/strings/str_join.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/assertion.h"
#include "engine/linear/advice.h"
#include "verify/checkers.h"
#include "verify/linear/runs.h"

namespace ssar {
namespace {

// Evaluates the path formula and the assumptions on the run itself, with the certificate checker's code.
void recheck_witness(const Goal& goal, linear::Checker& checker, const linear::Witness& witness) {
  std::vector<verify::RunStep> steps{{.state = witness.start()}};
  for (const std::vector<Move>* moves : {&witness.run.prefix, &witness.run.loop}) {
    for (const Move& move : *moves) {
      steps.back().action = move.action;
      steps.back().next = static_cast<std::uint32_t>(steps.size());
      steps.push_back({.state = move.target});
    }
  }
  if (!witness.run.loop.empty()) {
    const std::size_t turn = witness.run.prefix.size();
    SSAR_ASSERT(steps.back().state == steps[turn].state, "the loop of a lasso does not close");
    steps.pop_back();
    steps.back().next = static_cast<std::uint32_t>(turn);
  }
  const verify::FairSystem system{
      goal.store(), goal.claim.fairness, [&](StateId state) { return checker.moves(state); },
      [&](StateId state, FormulaId formula, bool value) { return checker.known(state, formula) == value; },
      goal.budget};
  try {
    verify::check_runs(system, witness.quantifier, steps, std::vector<std::uint32_t>{0});
  } catch (const verify::Rejected& fault) {
    SSAR_FAIL(fmt::format("the lasso of claim {} fails its recheck: {}", goal.claim.name, fault.what()));
  }
}

std::string count_moves(std::size_t count) { return fmt::format("{} move{}", count, count == 1 ? "" : "s"); }

// Under `progress` the formula was read on other moves than the trace shows.
Note weak_run_note(const Actions& actions, const Trace& run) {
  constexpr std::size_t kMostShown = 100;
  const auto print = [&](std::span<const Move> moves) {
    const auto label = [&](std::string* out, const Move& move) { *out += actions.label(move.action); };
    return absl::StrJoin(moves.first(std::min(moves.size(), kMostShown)), " ", label) +
           (moves.size() > kMostShown ? " …" : "");
  };
  Note note{.key = "weak_run", .title = "The run on weak moves, where tau is idling"};
  if (!run.prefix.empty()) note.lines.push_back("first: " + print(run.prefix));
  if (!run.loop.empty()) note.lines.push_back("for ever: " + print(run.loop));
  return note;
}

// A fair lasso from a state of a wide space, where the checker's own short search found none. This search only
// explains, so its states are not charged to the claim.
std::optional<Trace> fair_continuation(const Goal& goal, ProcId state) {
  constexpr std::size_t kMostWork = 50'000;
  try {
    Budget budget(goal.options.limits);
    const auto space = make_state_space(goal.store(), state, budget);
    linear::Checker checker(goal.store(), *space, goal.claim.fairness, budget, kMostWork);
    const std::optional<Trace> lasso = checker.fair_lasso(StateSpace::kInitial, kMostWork);
    if (!lasso) return std::nullopt;
    recheck_witness(goal, checker, {.quantifier = goal.store().formulas.some_runs(FormulaId::truth), .run = *lasso});
    return checker.plain_run(*lasso);
  } catch (const LimitReached&) {
    return std::nullopt;
  }
}

// Says whether the trace is now a complete run.
bool continue_trace(const Goal& goal, linear::Checker& checker, Trace& trace) {
  const StateId end = trace.prefix.empty() ? StateSpace::kInitial : trace.prefix.back().target;
  std::optional<Trace> rest = fair_continuation(goal, checker.plain().term(end));
  if (!rest) return false;
  trace.prefix.insert(trace.prefix.end(), rest->prefix.begin(), rest->prefix.end());
  trace.loop = std::move(rest->loop);
  return true;
}

}  // namespace

void report_witness(const Goal& goal, linear::Checker& checker, const linear::Witness& witness, Decision& decision) {
  recheck_witness(goal, checker, witness);
  Trace run{witness.lead, witness.run.loop};
  run.prefix.insert(run.prefix.end(), witness.run.prefix.begin(), witness.run.prefix.end());
  const bool is_weak = linear::assumes(goal.claim.fairness, Fairness::Kind::progress);
  const bool holds = decision.verdict == Verdict::holds;
  if (is_weak && !(run.prefix.empty() && run.loop.empty())) {
    decision.notes.push_back(weak_run_note(goal.store().actions, run));
  }
  const char* kind = is_weak ? " of the weak run" : "";
  Note reading{.key = "reading", .title = "How to read the run"};
  if (!witness.lead.empty()) {
    reading.lines.push_back(
        fmt::format("The path formula is read after {}{}.", count_moves(witness.lead.size()), kind));
  }
  if (witness.decided_after) {
    reading.lines.push_back(fmt::format("It {} the path formula after {}{}, however it goes on.",
                                        holds ? "satisfies" : "violates",
                                        count_moves(witness.lead.size() + *witness.decided_after), kind));
  }
  Trace& trace = decision.trace.emplace(checker.plain_run(run));
  if (run.loop.empty() && !continue_trace(goal, checker, trace)) {
    reading.lines.emplace_back("Only its start is shown, as no fair loop is near.");
  } else if (trace.loop.empty()) {
    reading.lines.emplace_back("It has no further move at its end, and idles for ever.");
  }
  if (!reading.lines.empty()) decision.notes.push_back(std::move(reading));
  if (holds) return;
  if (auto advice = suggest_fairness(goal, checker, witness)) decision.notes.push_back(std::move(*advice));
}

}  // namespace ssar
