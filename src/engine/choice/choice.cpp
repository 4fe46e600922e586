#include "engine/choice/choice.h"

#include <fmt/core.h>

#include "base/assertion.h"
#include "base/phrases.h"
#include "engine/choice/race.h"
#include "engine/registry.h"
#include "engine/symbolic/count.h"
#include "engine/symbolic/explore.h"
#include "kernel/on_demand.h"
#include "kernel/spawning.h"
#include "space/search.h"

namespace ssar {
namespace {

// With one component, the other engines would list its states too, and only more slowly. This reads the whole term, so
// a race asks only when the head start is over.
void require_rivalry(Store& store, ProcId process) {
  const auto is_parallel = [&](ProcId term) { return store.processes[term].is_composition(); };
  if (std::ranges::none_of(subterms(store.processes, outline(store, process)), is_parallel)) {
    throw LimitReached(Limit::size, "the process is sequential");
  }
  require_bounded(store, process);
}

// A limit on states bounds the part of the system that a verdict may rest on. The other engines count something else,
// and would ignore it.
bool may_race(const Budget& budget) { return budget.limits().max_states == UINT64_MAX; }

bool has_rivals(const Goal& goal) { return goal.is_branching_time() || goal.claim.kind == ClaimKind::divergence_free; }

Decision decide_with(const Engine& engine, const Goal& goal, const CheckOptions& options, Budget& budget) {
  Decision decision =
      engine.decide({goal.specification, goal.claim, options, budget, goal.level, goal.process, goal.formula});
  if (decision.engine.empty()) decision.engine = engine.name;
  return decision;
}

// For work that the verdict does not wait for: a plain decision, in a multiple of the time that the first took.
CheckOptions options_for_second_try(const Goal& goal, double least_seconds, double seconds_taken) {
  constexpr double kPatience = 5;
  CheckOptions options{.engine = std::string(kAutomatic), .limits = goal.options.limits};
  double seconds = least_seconds + kPatience * seconds_taken;
  if (options.limits.timeout) seconds = std::min(seconds, *options.limits.timeout - goal.budget.seconds());
  options.limits.timeout = seconds;
  return options;
}

std::optional<Decision> if_it_ends(const CheckOptions& options, const std::function<Decision(Budget&)>& work) {
  try {
    Budget budget(options.limits);
    Decision decision = work(budget);
    decision.space.reset();
    return decision;
  } catch (const LimitReached&) {
    return std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;  // an operator that the engine refuses, or a bad value that the verdict did not need
  } catch (const std::bad_alloc&) {
    return std::nullopt;
  }
}

Decision race_engines(const Goal& goal, const CheckOptions& options, Budget& budget,
                      const std::vector<std::pair<const Engine*, double>>& field, HeadStart head_start) {
  std::vector<Decision> decisions(field.size());
  std::vector<Entrant> entrants;
  entrants.reserve(field.size());
  for (std::size_t at = 0; at < field.size(); ++at) {
    entrants.push_back({[&, at](Budget& own) {
                          if (at > 0 && !field[at].first->takes(goal))
                            throw LimitReached(Limit::size, "not for this engine");
                          if (at > 0) require_rivalry(goal.store(), goal.process);
                          decisions[at] = decide_with(*field[at].first, goal, options, own);
                        },
                        field[at].second});
  }
  return std::move(decisions[race(std::move(entrants), budget, head_start)]);
}

void require_agreement(const Goal& goal, Verdict verdict, const Decision& other) {
  SSAR_ASSERT(other.verdict == verdict,
              fmt::format("claim {} was decided as `{}`, but the {} engine says `{}`", goal.claim.name,
                          name_of(verdict), other.engine, name_of(other.verdict)));
}

}  // namespace

void require_bounded(Store& store, ProcId process) {
  if (spawns(store.processes, outline(store, process))) throw LimitReached(Limit::size, "the process spawns");
}

Decision decide_by_race(const Goal& goal, const Engine& usual) {
  if (!has_rivals(goal) || !may_race(goal.budget)) return usual.decide(goal);
  return race_engines(goal, goal.options, goal.budget,
                      {{&usual, 1}, {&kSymbolicEngine, 1}, {&kCompositionalEngine, 0.5}}, {});
}

void compare_engines(const Goal& goal, Decision& decision, double seconds_taken) {
  if (!has_rivals(goal)) return;
  std::vector<std::string> agreeing;
  std::vector<std::string> silent;
  for (const Engine* engine :
       {goal.is_branching_time() ? &kLocalEngine : &kRelationEngine, &kSymbolicEngine, &kCompositionalEngine}) {
    if (engine->name == decision.engine || !engine->takes(goal)) continue;
    const CheckOptions options = options_for_second_try(goal, 1, seconds_taken);
    const auto other = if_it_ends(options, [&](Budget& budget) {
      require_bounded(goal.store(), goal.process);
      return decide_with(*engine, goal, options, budget);
    });
    if (other) require_agreement(goal, decision.verdict, *other);
    (other ? agreeing : silent).emplace_back(engine->name);
  }
  if (agreeing.empty() && silent.empty()) return;
  Note note{"engines", "Other engines"};
  if (!agreeing.empty()) note.lines.push_back("the same verdict: " + listed(agreeing));
  if (!silent.empty()) note.lines.push_back("no verdict within their bounds: " + listed(silent));
  note.summary =
      agreeing.empty() ? "none reached a verdict within its bounds" : "the same verdict from " + listed(agreeing);
  decision.notes.push_back(std::move(note));
}

void add_run_if_soon(const Goal& goal, Decision& decision, double seconds_taken) {
  const CheckOptions options = options_for_second_try(goal, 10, seconds_taken);
  auto found = if_it_ends(options, [&](Budget& budget) {
    return race_engines(goal, options, budget, {{&kLocalEngine, 1}, {&kSymbolicEngine, 2}}, {.seconds = 1});
  });
  if (!found) {
    decision.notes.push_back({"no_evidence", "No run is shown", {"the engines that give runs did not find one soon"}});
    return;
  }
  require_agreement(goal, Verdict::fails, *found);
  decision.trace = std::move(found->trace);
  std::ranges::copy_if(found->notes, std::back_inserter(decision.notes),
                       [](const Note& note) { return note.summary.empty(); });
}

ExactSize count_by_engine(std::string_view engine, Store& store, ProcId process, Budget& budget) {
  ExactSize size;
  const auto visit = [&](Budget& own) {
    const SpaceSize visited = count_states(store, process, own);
    size = {std::to_string(visited.states), std::to_string(visited.transitions)};
  };
  const auto saturate = [&](Budget& own) {
    const symbolic::Explored explored = symbolic::explore_symbolically(store, process, own);
    size = {symbolic::count_states(*explored.system), symbolic::count_transitions(*explored.system)};
  };
  if (engine == kAutomatic && may_race(budget)) {
    // The counts are the same whoever wins, so no head start need keep a report as it is.
    const auto saturate_if_bounded = [&](Budget& own) {
      require_rivalry(store, process);
      saturate(own);
    };
    race({{visit}, {saturate_if_bounded}}, budget, {.states = 1000});
  } else {
    engine == kSymbolicEngine.name ? saturate(budget) : visit(budget);
  }
  return size;
}

}  // namespace ssar
