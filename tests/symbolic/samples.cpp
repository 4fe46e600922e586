#include "samples.h"

#include "kernel/alphabet.h"

namespace ssar::symbolic {
namespace {

FormulaId looping_formula(Store& store, RandomTerms& random, SetId letters, std::vector<FormulaId> outer, int depth) {
  Formulas& formulas = store.formulas;
  if (depth == 0) {
    if (!outer.empty() && random.one_in(2)) return outer[random.below(outer.size())];
    return random.formula(letters, {.depth = 1});
  }
  const VariableId variable = formulas.declare("X", random.one_in(2) ? Fixpoint::least : Fixpoint::greatest);
  outer.push_back(formulas.variable(variable));
  const auto step = [&](bool is_box, FormulaId then) {
    const SetId some = random.set();
    const Labels labels = random.one_in(3) ? Labels{some} : Labels{letters, some, true};
    return is_box ? formulas.box(labels, then) : formulas.diamond(labels, then);
  };
  const auto join = [&](FormulaId one, FormulaId other) {
    return random.one_in(2) ? formulas.conjunction({one, other}) : formulas.disjunction({other, one});
  };
  const bool is_box = random.one_in(2);
  FormulaId body = step(is_box, outer.back());
  for (std::size_t more = 1 + random.below(3); more > 0; --more) {
    FormulaId part = looping_formula(store, random, letters, outer, static_cast<int>(random.below(depth)));
    if (random.one_in(2)) part = step(random.one_in(2), part);
    if (random.one_in(4)) part = join(part, step(is_box, outer.back()));
    body = join(body, part);
  }
  formulas.define(variable, body);
  return outer.back();
}

}  // namespace

ProcId random_network(Store& store, RandomTerms& random) {
  const ProcessShape shape{.depth = 2, .ccs = random.one_in(3), .product = random.one_in(8)};
  Processes& processes = store.processes;
  const auto component = [&] {
    if (random.one_in(2)) return random.process(shape);
    const DefinitionId again = processes.declare("L");
    const ProcId first = processes.action(random.action());
    processes.define(again,
                     processes.sequence(first, processes.sequence(random.process(shape), processes.call(again))));
    return processes.call(again);
  };
  ProcId whole = component();
  for (std::size_t more = 1 + random.below(3); more > 0; --more) {
    const ProcId next = component();
    whole = shape.ccs && random.one_in(2) ? processes.ccs(next, whole) : processes.parallel(whole, random.set(), next);
    if (random.one_in(5)) whole = processes.hide(random.set(), whole);
    if (random.one_in(10)) whole = processes.sequence(whole, random.process(shape));
  }
  return whole;
}

FormulaId random_question(Store& store, RandomTerms& random, ProcId process) {
  const SetId letters = alphabet(store, process);
  return random.one_in(2) ? random.formula(letters) : looping_formula(store, random, letters, {}, 3);
}

network::Effort effort_for(unsigned seed) {
  if (seed % 3 == 0) return {};
  if (seed % 3 == 1) return {.small_states = 0};
  return {.free_moves = 0, .moves_per_term = 0};
}

}  // namespace ssar::symbolic
