#include "engine/compose/decompose.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/diagnostic.h"
#include "elaborate/load.h"
#include "engine/compose/alternation.h"
#include "engine/compose/formulas.h"
#include "engine/compose/prune.h"
#include "engine/compose/simplify.h"
#include "engine/game/model_check.h"
#include "kernel/alphabet.h"
#include "kernel/open_rules.h"
#include "kernel/print.h"
#include "support/naive.h"
#include "support/random_terms.h"

namespace ssar::compose {
namespace {

// Whether a term may be terminated. Sets `unguarded` if it reaches a call of `open` without a move.
bool may_be_done(const Processes& processes, ProcId term, std::set<ProcId> open, bool& unguarded) {
  const ProcKind kind = processes[term].kind;
  if (kind == ProcKind::action || kind == ProcKind::stop) return false;
  if (!open.insert(term).second) return unguarded = true;
  bool done = true;
  for (const ProcId child : processes.children(term)) {
    if (done || kind != ProcKind::sequence) done = may_be_done(processes, child, open, unguarded) && done;
  }
  return done;
}

bool is_guarded(const Processes& processes, ProcId root) {
  bool unguarded = false;
  for (const ProcId term : subterms(processes, root)) may_be_done(processes, term, {}, unguarded);
  return !unguarded;
}

// Most random formulas are settled within a move or two. Half of these look at every run.
FormulaId searching_formula(Store& store, RandomTerms& random, SetId actions) {
  Formulas& formulas = store.formulas;
  if (random.one_in(2)) return random.formula(actions, {.depth = 5});
  const Labels any{actions, SetId::empty, true};
  const VariableId outer = formulas.declare("O", random.one_in(2) ? Fixpoint::least : Fixpoint::greatest);
  const VariableId inner = formulas.declare("I", random.one_in(2) ? Fixpoint::least : Fixpoint::greatest);
  const Labels some{actions, store.actions.set({random.action()}), true};
  const Labels rest{some.except};
  const FormulaId local = random.formula(actions, {.depth = 2});
  const FormulaId again = formulas.variable(inner);
  const FormulaId afresh = formulas.variable(outer);
  formulas.define(outer, again);
  const FormulaId excuse = formulas.disjunction({local, formulas.diamond(any, FormulaId::truth)});
  formulas.define(inner, formulas.conjunction({excuse, formulas.box(some, again), formulas.box(rest, afresh)}));
  return random.one_in(2) ? afresh : negate(formulas, afresh);
}

TEST(Reduce, DecidesAsThePlainSemanticsDoes) {
  std::map<bool, int> verdicts;
  for_each_seed(2500, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed);
    const ProcId process = random.process({.depth = 4, .ccs = seed % 2 == 0, .product = seed % 5 == 0});
    const auto graph = plain_graph(store, process);
    if (!graph) return;
    const FormulaId formula = searching_formula(store, random, alphabet(store, process));
    const DecompositionOptions options{.least_width = 1 + seed % 3};
    Budget budget;
    const bool holds = naive_holds(store, *graph, formula);
    ASSERT_TRUE(decompose(store, process, formula, budget, options).answer.is_constant(holds));
    const Answer live = decompose(store, process, deadlock_freedom(store, process), budget, options).answer;
    ASSERT_TRUE(live.is_constant(naive_deadlock_free(*graph)));
    ++verdicts[holds];
  });
  EXPECT_GT(std::min(verdicts[false], verdicts[true]), 500);
}

// The on-the-fly checker is the twin here, as there is no whole graph.
TEST(Reduce, AgreesOnInfiniteComponentsWhereAFinitePartDecides) {
  int cut = 0;
  for_each_seed(400, [&](unsigned seed) {
    Store store;
    Processes& processes = store.processes;
    RandomTerms random(store, seed);
    const DefinitionId spawner = processes.declare("Spawner");
    const ProcId again = processes.parallel(random.process({.depth = 1}), random.set(), processes.call(spawner));
    processes.define(spawner, processes.sequence(processes.action(random.action()), again));
    const ProcId process = processes.parallel(processes.call(spawner), random.set(), random.process({.depth = 2}));
    const FormulaId formula = searching_formula(store, random, alphabet(store, process));
    try {
      Budget local({.max_states = 40});
      const bool holds = model_check(store, *make_term_space(store, process, local), formula, local)->holds();
      Budget budget({.max_states = 300});
      const Decomposition decomposition = decompose(store, process, formula, budget, {.first_horizon = 1});
      ASSERT_TRUE(decomposition.answer.is_constant(holds));
      cut += std::ranges::any_of(decomposition.divisions, &DivisionRecord::is_cut) ? 1 : 0;
    } catch (const LimitReached&) {
      return;
    }
  });
  EXPECT_GT(cut, 100);
}

TEST(RemoveAlternation, KeepsTheMeaningAtEveryState) {
  int changed = 0;
  for_each_seed(3000, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed, {"a", "b"});
    const ProcId process = random.process({.depth = 3});
    const auto graph = plain_graph(store, process, 40);
    if (!graph) return;
    const SetId actions = alphabet(store, process);
    const FormulaId formula = seed % 2 == 0 ? searching_formula(store, random, actions)
                                            : random.formula(actions, {.depth = 6, .diamonds = false});
    Budget budget;
    const Equations before = flatten(to_equations(store, formula, budget), budget);
    const Equations after = remove_alternation(before, budget);
    if (after == before) return;
    ++changed;
    ASSERT_EQ(naive_denotation(store, *graph, to_formula(store, simplify(after, budget), actions, budget)),
              naive_denotation(store, *graph, formula));
  });
  EXPECT_GT(changed, 100);
}

bool is_met(Store& store, const Answer& answer, const Replacements& candidates) {
  if (answer.junction == Junction::claim) {
    Budget budget;
    const SetId actions = store.processes[store.processes[answer.hole].hole()].alphabet;
    return naive_holds(store, plain_graph(store, candidates.at(answer.hole)).value(),
                       to_formula(store, answer.formula, actions, budget));
  }
  const auto met = [&](const Answer& operand) { return is_met(store, operand, candidates); };
  return answer.junction == Junction::all ? std::ranges::all_of(answer.operands, met)
                                          : std::ranges::any_of(answer.operands, met);
}

TEST(Reduce, CandidatesMeetTheRequirementExactlyWhenTheFilledContextHolds) {
  std::map<bool, int> verdicts;
  int combinations = 0;
  int limits = 0;
  for_each_seed(2000, [&](unsigned seed) {
    Store store;
    Processes& processes = store.processes;
    RandomTerms random(store, seed, {"a", "b", "c", "h", "k"});
    RandomTerms plain(store, seed, {"a", "b"});
    const auto leaf = [&](const char* label) { return processes.action(store.actions.from_label(label)); };
    const SetId actions = store.actions.set({ActionId::tau, store.actions.make("a"), store.actions.make("b")});
    const ProcId first = processes.hole({"H", actions});
    const ProcId second = processes.hole({"K", actions});
    const ProcId context =
        fill_holes(store, random.process({.depth = 3, .ccs = seed % 3 == 0, .product = seed % 7 == 0}),
                   {{leaf("h"), first}, {leaf("k"), seed % 2 == 0 ? second : leaf("a")}});
    if (!is_guarded(processes, context)) return;
    const FormulaId formula = searching_formula(store, plain, alphabet(store, context));
    Budget budget;
    Answer answer;
    try {
      answer = decompose(store, context, formula, budget, {.least_width = 2 + seed % 4}).answer;
    } catch (const InputError& refusal) {
      ASSERT_NE(std::string(refusal.what()).find("run in parallel"), std::string::npos);
      return;
    } catch (const LimitReached&) {
      ++limits;
      return;
    }
    if (seed % 8 < 2 && answer.size() < 40) answer = prune(answer, budget);
    combinations += answer.operands.empty() ? 0 : 1;
    for (int trial = 0; trial < (answer.is_constant() ? 2 : 8); ++trial) {
      const auto candidate = [&] { return plain.one_in(8) ? ProcId::done : plain.process({.depth = trial % 3}); };
      const Replacements candidates{{first, candidate()}, {second, candidate()}};
      const auto graph = plain_graph(store, fill_holes(store, context, candidates));
      if (!graph) continue;
      const bool holds = naive_holds(store, *graph, formula);
      ASSERT_EQ(is_met(store, answer, candidates), holds)
          << show_process(store, context) << " |= " << show_formula(store, formula);
      verdicts[holds] += answer.is_constant() ? 0 : 1;
    }
  });
  EXPECT_GT(std::min(verdicts[false], verdicts[true]), 500);
  EXPECT_GT(combinations, 10);
  EXPECT_LT(limits, 10);
}

TEST(Reduce, ABareHoleKeepsTheMeaningOfTheFormulaInPrint) {
  for_each_seed(300, [&](unsigned seed) {
    Store store;
    RandomTerms random(store, seed, {"a", "b"});
    const SetId actions = store.actions.set({store.actions.make("a"), store.actions.make("b")});
    const ProcId hole = store.processes.hole({"H", actions});
    const FormulaId formula = random.formula(actions, {.depth = 6});
    Budget budget;
    const Answer answer = prune(decompose(store, hole, formula, budget).answer, budget);
    const std::string required = answer.is_constant() ? (answer.is_constant(true) ? "true" : "false")
                                                      : print_equations(store, answer.formula, actions, budget);
    std::vector<ProcId> candidates(6);
    for (ProcId& candidate : candidates) candidate = random.process({.parallel = false, .hiding = false});
    const PrintedProcesses printed = print_processes(store, candidates);
    std::string text = "act a, b\nformula Required = " + required + "\n" + printed.declarations;
    for (std::size_t at = 0; at < candidates.size(); ++at) {
      text += "\ncheck c" + std::to_string(at) + ": (" + printed.terms[at] + ") |= Required";
    }
    Specification read = load_text(text);
    ASSERT_FALSE(has_error(read.diagnostics)) << text;
    for (std::size_t at = 0; at < candidates.size(); ++at) {
      const Claim& claim = read.claims.at(at);
      ASSERT_EQ(naive_holds(read.store, plain_graph(read.store, claim.process).value(), claim.formula),
                naive_holds(store, plain_graph(store, candidates[at]).value(), formula))
          << "seed " << seed << "\n"
          << text;
    }
  });
}

}  // namespace
}  // namespace ssar::compose
