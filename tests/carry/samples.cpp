#include "samples.h"

#include "base/diagnostic.h"
#include "kernel/alphabet.h"
#include "kernel/print.h"
#include "kernel/refine/reduce.h"
#include "support/naive.h"

namespace ssar {
namespace {

// Bodies clash with the sets of a process only if those name actions that the leaves lack.
ProcId surround(Sample& sample, ProcId process, const ProcessShape& shape) {
  RandomTerms& random = sample.random;
  Processes& processes = sample.store.processes;
  SetId set = random.set();
  if (random.one_in(4)) set = sample.store.actions.unite(set, sample.store.actions.set({sample.named("u")}));
  switch (random.below(6)) {
    case 0: return processes.parallel(process, set, process);
    case 1: return processes.parallel(process, set, random.process(shape));
    case 2: return shape.hiding ? processes.hide(set, process) : process;
    default: return process;
  }
}

Step random_step(Sample& sample, std::size_t number, std::size_t clash_odds) {
  RandomTerms& random = sample.random;
  const std::string suffix = number == 0 ? "" : std::to_string(number);
  std::vector<ActionId> actions;
  for (const char* name : {"u", "v", "w"}) {
    const bool clashes = random.one_in(clash_odds);
    actions.push_back(!clashes ? sample.named(name + suffix) : random.one_in(2) ? random.action() : sample.named(name));
  }
  const ActionId action = number > 0 && random.one_in(3) ? sample.named(random.one_in(2) ? "u" : "v") : random.action();
  return {action, random.body(actions, 2)};
}

}  // namespace

Sample::Sample(unsigned seed, std::size_t most_steps, std::size_t clash_odds) : random(store, seed) {
  const ProcessShape shape{.depth = 1 + static_cast<int>(random.below(2)),
                           .hiding = random.one_in(2),
                           .ccs = random.one_in(5),
                           .product = random.one_in(6)};
  claim.process = surround(*this, surround(*this, random.process(shape), shape), shape);
  const std::size_t wanted = 1 + random.below(most_steps);
  for (std::size_t number = 0; number < wanted; ++number) {
    claim.steps.push_back(random_step(*this, number, clash_odds));
    try {
      require_legal_steps(store, claim.process, claim.steps);
    } catch (const InputError&) {
      claim.steps.pop_back();
    }
  }
  SetId labels = alphabet(store, claim.process);
  if (random.one_in(5)) labels = store.actions.unite(labels, store.actions.set({named("u")}));
  const std::size_t fragment = random.below(4);
  claim.formula = random.formula(
      labels, {.depth = 2 + static_cast<int>(random.below(3)), .diamonds = fragment != 0, .boxes = fragment != 1});
}

ProcId Sample::refined_process() { return refine_process(store, claim.process, claim.steps, budget); }

FormulaId Sample::refined_formula() { return refine_formula(store, claim.formula, claim.steps, budget); }

std::string Sample::describe() const {
  const PrintedProcesses printed = print_processes(store, std::vector{claim.process});
  std::string text = printed.declarations + printed.terms.front() + " |= " + print_formula(store, claim.formula);
  for (const Step& step : claim.steps) {
    text += " [" + store.actions.label(step.action) + " ~> " + show_process(store, step.body) + "]";
  }
  return text;
}

std::optional<Verdict> naive_verdict(Store& store, ProcId process, std::optional<FormulaId> formula) {
  const std::optional<Graph> graph = plain_graph(store, process, 150);
  if (!graph) return std::nullopt;
  return verdict_of(formula ? naive_holds(store, *graph, *formula) : naive_deadlock_free(*graph));
}

}  // namespace ssar
