#include "transaction/random_network.h"

#include <fmt/core.h>

#include "kernel/alphabet.h"
#include "kernel/print.h"
#include "kernel/refine/reduce.h"
#include "support/random_terms.h"

namespace ssar {

RandomNetwork::RandomNetwork(unsigned seed) : engine_(seed) {
  Store& store = specification.store;
  threads_ = one_in(8) ? 4 : 2 + below(2);
  for (std::size_t count = 1 + below(3); shared_.size() <= count;) {
    const auto sort = static_cast<Sort>(shared_.empty() ? below(3) : below(5));
    shared_.push_back({sort, 2 + below(2), sort == Sort::owned_lock || one_in(2)});
  }
  for (const char* name : {"see0", "see1", "see2"}) observed_.push_back(store.actions.make(name));
  Budget budget;
  claim.base = process();
  // Every other operator, around the network and beside it.
  if (one_in(6)) {
    RandomTerms terms(store, seed, {"see0", "see1", "work"});
    claim.base = refine_process(store, claim.base, claim.own_steps, budget);
    claim.own_steps.clear();
    const ProcId other = terms.process({.depth = 2, .ccs = true, .product = true});
    claim.base =
        one_in(2) ? store.processes.ccs(claim.base, other) : store.processes.parallel(other, terms.set(), claim.base);
    if (one_in(3)) claim.base = store.processes.rename({{observed_[0], observed_[1]}}, claim.base);
    if (one_in(3)) claim.base = store.processes.restrict(terms.set(), claim.base);
  }
  claim.process = refine_process(store, claim.base, claim.own_steps, budget);
  ask();
}

ActionId RandomNetwork::shared_action(const std::string& name, std::size_t resource, std::size_t thread) {
  const std::string user = shared_[resource].names_users ? fmt::format("_t{}", thread) : "";
  return synchronised_.emplace_back(specification.store.actions.make(fmt::format("{}_r{}{}", name, resource, user)));
}

ProcId RandomNetwork::table(const std::vector<Arc>& arcs, std::size_t size, bool may_end) {
  Processes& processes = specification.store.processes;
  std::vector<DefinitionId> states;
  while (states.size() < size) states.push_back(processes.declare("R"));
  for (std::size_t state = 0; state < size; ++state) {
    std::vector<ProcId> branches;
    for (const Arc& arc : arcs) {
      if (arc.from == state) branches.push_back(then(leaf(arc.action), processes.call(states[arc.to])));
    }
    processes.define(states[state], branches.empty() && may_end ? ProcId::done : processes.choice(branches));
  }
  return processes.call(states[0]);
}

std::vector<RandomNetwork::Arc> RandomNetwork::arcs_of(std::size_t resource) {
  const auto [sort, size, names_users] = shared_[resource];
  std::vector<Arc> arcs;
  const auto add = [&](std::size_t from, const std::string& name, std::size_t to) {
    for (std::size_t user = 0; user < threads_; ++user) arcs.push_back({from, shared_action(name, resource, user), to});
  };
  for (std::size_t user = 0; sort == Sort::owned_lock && user < threads_; ++user) {
    arcs.push_back({0, shared_action("take", resource, user), user + 1});
    arcs.push_back({user + 1, shared_action("give", resource, user), 0});
  }
  for (std::size_t at = 0; at < size && sort != Sort::owned_lock; ++at) {
    if (sort == Sort::variable) {
      add(at, fmt::format("get{}", at % 2), at);
      for (std::size_t value = 0; value < 2; ++value) add(at, fmt::format("set{}", value), value);
    } else if (sort == Sort::automaton) {
      for (std::size_t count = below(4); count > 0; --count) add(at, fmt::format("op{}", below(2)), below(size));
    } else if (at + 1 < size) {
      add(at, "take", at + 1);
      add(at + 1, "give", at);
    }
  }
  if (sort == Sort::pool || sort == Sort::readers_writer) {
    const std::size_t full = sort == Sort::pool ? size - 1 : size;
    add(0, "take_all", full);
    add(full, "give_all", 0);
    if (one_in(8)) add(0, "give", 0);
  }
  if (one_in(10)) arcs.push_back({below(2), one_in(2) ? observed_[0] : ActionId::tau, below(2)});
  return arcs;
}

ProcId RandomNetwork::use(std::size_t thread, std::size_t resource, int depth) {
  const auto act = [&](const std::string& name) { return leaf(shared_action(name, resource, thread)); };
  const Sort sort = shared_[resource].sort;
  if (sort == Sort::automaton) return act(fmt::format("op{}", below(2)));
  if (sort == Sort::variable) {
    if (one_in(2)) return act(fmt::format("{}{}", one_in(5) ? "get" : "set", below(2)));
    const ProcId on_zero = then(act("get0"), block(thread, 0));
    return specification.store.processes.choice({on_zero, then(act("get1"), block(thread, depth - 1))});
  }
  const std::string how = sort != Sort::owned_lock && one_in(3) ? "_all" : "";
  if (one_in(25)) return act((one_in(2) ? "take" : "give") + how);
  const ProcId inside = block(thread, depth - 1);
  const ProcId take = act("take" + how);
  return then(take, then(inside, act("give" + how)));
}

ProcId RandomNetwork::block(std::size_t thread, int depth) {
  Store& store = specification.store;
  const std::size_t form = depth <= 0 ? below(3) : 2 + below(8);
  if (form == 0) return leaf(store.actions.make("work"));
  if (form == 1) return leaf(observed_[below(observed_.size())]);
  if (form < 7) {
    const std::size_t resource = 1 + below(shared_.size() - 1);
    return depth < 0 ? leaf(store.actions.make("work")) : use(thread, resource, depth);
  }
  const ProcId first = block(thread, depth - 1);
  const ProcId second = block(thread, depth - 1);
  return form == 7 ? store.processes.choice({first, second}) : then(first, second);
}

ProcId RandomNetwork::thread(std::size_t number) {
  Store& store = specification.store;
  const ActionId job = store.actions.make(fmt::format("job{}", number));
  const int depth = threads_ == 2 ? 3 : 2;
  ProcId body = one_in(3) ? block(number, depth) : use(number, 0, depth);
  if (one_in(3)) body = then(block(number, 0), body);
  if (one_in(3)) body = then(body, block(number, 0));
  // The first two threads may do a part of their bodies together.
  if (number < 2 && shared_[0].size == 3 && shared_[1].size == 3 && shared_[1].names_users) {
    body = then(leaf(store.actions.make("meet")), body);
  }
  claim.own_steps.push_back({.action = job, .body = body, .name = "S"});
  if (one_in(6)) return leaf(job);
  const DefinitionId loop = store.processes.declare("T");
  const ProcId again = then(leaf(job), store.processes.call(loop));
  store.processes.define(loop, one_in(6) ? store.processes.choice({again, leaf(observed_[2])}) : again);
  return one_in(8) ? then(block(number, 0), store.processes.call(loop)) : store.processes.call(loop);
}

ProcId RandomNetwork::process() {
  Store& store = specification.store;
  ProcId threads = thread(0);
  for (std::size_t number = 1; number < threads_; ++number) {
    const SetId together = number == 1 ? store.actions.set({store.actions.make("meet")}) : SetId::empty;
    threads = store.processes.parallel(threads, together, thread(number));
  }
  ProcId resources = ProcId::done;
  for (std::size_t at = 0; at < shared_.size(); ++at) {
    const std::vector<Arc> arcs = arcs_of(at);
    const ProcId one = table(arcs, threads_ + 2, one_in(2));
    resources = at == 0 ? one : store.processes.parallel(resources, SetId::empty, one);
  }
  const ProcId whole = store.processes.parallel(threads, store.actions.set(synchronised_), resources);
  return one_in(4) ? store.processes.hide(store.actions.set(synchronised_), whole) : whole;
}

Labels RandomNetwork::some_observed() {
  Actions& actions = specification.store.actions;
  if (one_in(6)) return actions.only(synchronised_[below(synchronised_.size())]);
  return {actions.set({observed_[below(observed_.size())], observed_[below(observed_.size())]})};
}

FormulaId RandomNetwork::star(Labels labels, FormulaId then, bool is_box) {
  Formulas& formulas = specification.store.formulas;
  const VariableId variable = formulas.declare("", is_box ? Fixpoint::greatest : Fixpoint::least);
  const FormulaId self = formulas.variable(variable);
  formulas.define(variable, is_box ? formulas.conjunction({then, formulas.box(labels, self)})
                                   : formulas.disjunction({then, formulas.diamond(labels, self)}));
  return self;
}

FormulaId RandomNetwork::conjunct(Labels all) {
  Formulas& formulas = specification.store.formulas;
  const auto gap = [&] { return one_in(2) ? all : Labels{all.among, some_observed().among, true}; };
  const bool is_safety = one_in(2);
  FormulaId formula =
      is_safety ? FormulaId::falsity : star(all, formulas.diamond(some_observed(), FormulaId::truth), false);
  const std::size_t letters = is_safety ? 1 + below(3) : below(2);
  if (!is_safety && (letters == 0 || one_in(2))) formula = star(letters == 0 ? all : gap(), formula, true);
  for (std::size_t count = 0; count < letters; ++count) {
    const FormulaId next = formulas.box(some_observed(), formula);
    formula = star(gap(), next, true);
  }
  return formula;
}

void RandomNetwork::ask() {
  Store& store = specification.store;
  const std::size_t form = below(8);
  if (form < 3) {
    claim.kind = ClaimKind::deadlock_free;
  } else if (form == 3) {
    claim.kind = ClaimKind::trace_refinement;
    const SetId unseen = store.actions.subtract(alphabet(store, claim.process), store.actions.set(observed_));
    claim.other =
        store.processes.hide(store.actions.subtract(unseen, store.actions.set({ActionId::tau})), claim.process);
    std::vector<Arc> arcs;
    while (arcs.size() < 9) arcs.push_back({below(2), one_in(8) ? ActionId::tau : observed_[below(3)], below(2)});
    claim.process = table(arcs, 2, false);
    claim.own_steps.clear();
  } else {
    const Labels all{alphabet(store, claim.process), SetId::empty, true};
    claim.formula = conjunct(all);
    if (one_in(5)) claim.formula = store.formulas.conjunction({claim.formula, conjunct(all)});
    if (one_in(5)) claim.formula = negate(store.formulas, claim.formula);
  }
}

std::string RandomNetwork::text() const {
  const Store& store = specification.store;
  const PrintedProcesses printed = print_processes(store, std::vector{claim.process, claim.other});
  const std::string rest = claim.kind == ClaimKind::deadlock_free ? "deadlock free"
                           : claim.kind == ClaimKind::satisfies   ? "|= " + print_formula(store, claim.formula)
                                                                  : "[T= " + printed.terms[1];
  return fmt::format("{}check c: ({}) {}\n", printed.declarations, printed.terms[0], rest);
}

}  // namespace ssar
