#include "support/random_terms.h"

#include "kernel/print.h"

namespace ssar {
namespace {

constexpr std::size_t kLongestShown = 2000;

}  // namespace

RandomTerms::RandomTerms(Store& store, unsigned seed, const std::vector<std::string>& labels)
    : store_(store), engine_(seed) {
  for (const std::string& label : labels) actions_.push_back(store.actions.from_label(label));
}

SetId RandomTerms::set() {
  std::vector<ActionId> members;
  for (const ActionId candidate : actions_) {
    if (one_in(3)) members.push_back(candidate);
  }
  return store_.actions.set(members);
}

ProcId RandomTerms::leaf(const ProcessShape& shape) {
  if (shape.hiding && one_in(10)) return store_.processes.action(ActionId::tau);
  const ActionId chosen = action();
  return store_.processes.action(shape.ccs && one_in(3) ? store_.actions.co(chosen) : chosen);
}

ProcId RandomTerms::process(const ProcessShape& shape) {
  const ProcId result = process(shape, shape.depth, {});
  Random::show([&] { return "process: " + show_process(store_, result, kLongestShown); });
  return result;
}

// Calls stand only in tail position and behind an action, which keeps the term guarded and finite-state.
ProcId RandomTerms::process(const ProcessShape& shape, int depth, std::vector<ProcId> tail_calls) {
  const Random::Part part(engine_, depth);
  Processes& processes = store_.processes;
  if (depth <= 0) {
    if (one_in(12)) return one_in(2) ? ProcId::done : ProcId::stop;
    const ProcId first = leaf(shape);
    if (tail_calls.empty() || one_in(4)) return first;
    return processes.sequence(first, tail_calls[below(tail_calls.size())]);
  }
  const std::size_t form = below(9);
  if (form < 2) {
    const ProcId first = process(shape, depth - 1, tail_calls);
    return processes.choice({first, process(shape, depth - 1, tail_calls)});
  }
  if (form < 4) {
    const ProcId first = one_in(2) ? leaf(shape) : process(shape, depth - 1, {});
    return processes.sequence(first, process(shape, depth - 1, tail_calls));
  }
  if (form < 6) {
    const DefinitionId definition = processes.declare("P" + std::to_string(processes.size()));
    tail_calls.push_back(processes.call(definition));
    processes.define(definition, process(shape, depth - static_cast<int>(below(2)), tail_calls));
    return tail_calls.back();
  }
  return static_operator(shape, depth);
}

ProcId RandomTerms::static_operator(const ProcessShape& shape, int depth) {
  Processes& processes = store_.processes;
  const ProcId left = process(shape, depth - 1, {});
  const SetId chosen = set();
  if (shape.hiding && one_in(5)) return processes.hide(chosen, left);
  if (shape.ccs && one_in(6)) return processes.restrict(chosen, left);
  if (shape.ccs && one_in(12)) return processes.only(store_.actions.unite(chosen, set()), left);
  if (shape.ccs && one_in(5)) {
    const ActionId from = action();
    const ActionId to = action();
    if (!shape.relations || !store_.actions.contains(chosen, from) || from == to)
      return processes.rename({{from, to}}, left);
    return processes.rename({{from, to}, {from, from}}, left);
  }
  const ProcId right = process(shape, depth - 1, {});
  if (shape.product && one_in(4)) return processes.product(left, right);
  if (shape.ccs && (!shape.parallel || one_in(2))) return processes.ccs(left, right);
  return shape.parallel ? processes.parallel(left, chosen, right) : processes.choice({left, right});
}

ProcId RandomTerms::body(const std::vector<ActionId>& actions, int depth) {
  const ProcId result = body_part(actions, depth);
  Random::show([&] { return "body: " + show_process(store_, result, kLongestShown); });
  return result;
}

ProcId RandomTerms::body_part(const std::vector<ActionId>& actions, int depth) {
  const Random::Part part(engine_, depth);
  if (depth == 0 || one_in(4)) return store_.processes.action(actions[below(actions.size())]);
  const ProcId first = body_part(actions, depth - 1);
  const ProcId second = body_part(actions, depth - 1);
  return one_in(3) ? store_.processes.choice({first, second}) : store_.processes.sequence(first, second);
}

Labels RandomTerms::labels(SetId alphabet) {
  const auto members = store_.actions.members(alphabet);
  const ActionId one = members.empty() || one_in(6) ? action() : members[below(members.size())];
  switch (below(6)) {
    case 0: return {alphabet, SetId::empty, true};
    case 1: return {alphabet, store_.actions.set({one}), true};
    case 2: return {store_.actions.set({one, action()})};
    default: return store_.actions.only(one);
  }
}

FormulaId RandomTerms::formula(SetId alphabet, const FormulaShape& shape) {
  const FormulaId result = formula(alphabet, shape, shape.depth, {}, {});
  Random::show([&] { return "formula: " + show_formula(store_, result, kLongestShown); });
  return result;
}

FormulaId RandomTerms::formula(SetId alphabet, const FormulaShape& shape, int depth, std::vector<FormulaId> usable,
                               std::vector<FormulaId> awaiting_guard) {
  const Random::Part part(engine_, depth);
  Formulas& formulas = store_.formulas;
  if (depth <= 0) {
    if (!usable.empty() && !one_in(4)) return usable[below(usable.size())];
    return id_at<FormulaId>(below(shape.terminated && one_in(4) ? 4 : 2));
  }
  const std::size_t form = below(8);
  if (form < 2) {
    const FormulaId first = formula(alphabet, shape, depth - 1, usable, awaiting_guard);
    const FormulaId second = formula(alphabet, shape, depth - 1, usable, awaiting_guard);
    return form == 0 ? formulas.conjunction({first, second}) : formulas.disjunction({first, second});
  }
  if (form < 4) {
    const VariableId variable = formulas.declare("X", form == 2 ? Fixpoint::least : Fixpoint::greatest);
    (shape.unguarded && one_in(4) ? usable : awaiting_guard).push_back(formulas.variable(variable));
    formulas.define(variable, formula(alphabet, shape, depth - static_cast<int>(below(2)), usable, awaiting_guard));
    return formulas.variable(variable);
  }
  usable.insert(usable.end(), awaiting_guard.begin(), awaiting_guard.end());
  const Labels chosen = labels(alphabet);
  const FormulaId then = formula(alphabet, shape, depth - 1, usable, {});
  return shape.diamonds && (!shape.boxes || one_in(2)) ? formulas.diamond(chosen, then) : formulas.box(chosen, then);
}

}  // namespace ssar
