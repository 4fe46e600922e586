#include <fmt/core.h>

#include "base/digits.h"
#include "base/statistics.h"
#include "engine/registry.h"
#include "engine/symbolic/certificate.h"
#include "engine/symbolic/count.h"
#include "engine/symbolic/question.h"
#include "engine/symbolic/witness.h"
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
         {show_formula(goal.store(), *witness->rest), "no single run from there shows that"}});
    if (witness->trace.prefix.empty()) return;
  }
  if (!witness->is_shortest && witness->trace.loop.empty()) {
    decision.notes.push_back({"longer_run", "About the run", {"there may be a shorter one"}});
  }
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
