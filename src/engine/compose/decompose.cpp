#include "engine/compose/decompose.h"

#include <absl/container/flat_hash_map.h>
#include <fmt/core.h>

#include <algorithm>

#include "base/diagnostic.h"
#include "base/stack.h"
#include "engine/compose/alternation.h"
#include "engine/compose/behaviours.h"
#include "engine/compose/context.h"
#include "engine/compose/formulas.h"
#include "engine/compose/purify.h"
#include "engine/compose/quotient.h"
#include "engine/compose/simplify.h"
#include "kernel/alphabet.h"
#include "kernel/spawning.h"

namespace ssar::compose {
namespace {

using network::Network;

// For each subterm that has a hole, one of its holes.
absl::flat_hash_map<ProcId, ProcId> holes_below(const Processes& processes, ProcId root) {
  absl::flat_hash_map<ProcId, std::vector<ProcId>> parents;
  absl::flat_hash_map<ProcId, ProcId> holes;
  std::vector<ProcId> pending;
  for (const ProcId term : subterms(processes, root)) {
    for (const ProcId child : processes.children(term)) parents[child].push_back(term);
    if (processes[term].kind != ProcKind::hole) continue;
    holes[term] = term;
    pending.push_back(term);
  }
  for (std::size_t at = 0; at < pending.size(); ++at) {
    const ProcId hole = holes.at(pending[at]);
    for (const ProcId parent : parents[pending[at]]) {
      if (holes.try_emplace(parent, hole).second) pending.push_back(parent);
    }
  }
  return holes;
}

class Decomposer {
 public:
  Decomposer(Store& store, ProcId process, const DecompositionOptions& options, Budget& budget)
      : store_(store),
        options_(options),
        budget_(budget),
        holes_(holes_below(store.processes, process)),
        behaviours_(store, budget) {}

  Decomposition run(ProcId process, FormulaId formula) {
    Equations equations = flatten(to_equations(store_, formula, budget_), budget_);
    if (!holes_.empty()) {
      result_.answer = decompose(process, std::move(equations));
      return std::move(result_);
    }
    equations = remove_alternation(std::move(equations), budget_);
    for (horizon_ = options_.first_horizon;; horizon_ *= 2) {
      for (const bool beyond : {false, true}) {
        if (settles(process, equations, beyond)) return std::move(result_);
      }
    }
  }

 private:
  // All rows are monotone, so what is true with false beyond the horizon is true, and the other way round.
  bool settles(ProcId process, const Equations& formula, bool beyond) {
    beyond_ = beyond;
    result_ = {};
    result_.answer = decompose(process, formula);
    return result_.answer.is_constant(!beyond) || std::ranges::none_of(result_.divisions, &DivisionRecord::is_cut);
  }

  Answer decompose(ProcId process, Equations formula) {
    guard_stack();
    if (std::ranges::find(open_, process) != open_.end()) refuse_recursion(process);
    const Network network = Network::outline(store_, process, budget_);
    const std::vector<Synchronisation> joints = synchronisations_of(network, budget_);
    const std::vector<std::uint32_t> last = kept_whole(network);
    std::vector<std::uint32_t> order = division_order(network.leaves.size(), joints, formula, last, budget_);
    const std::size_t divisors = order.size();
    order.insert(order.end(), last.begin(), last.end());

    const Division division(joints, order, budget_);
    formula = simplify(division.enter(std::move(formula)), budget_);
    std::size_t next = 0;
    for (; next < divisors && !formula.is_constant(); ++next) {
      formula = divide(division, formula, network, order[next]);
    }
    if (!formula.is_constant() && last.size() > 1) {
      refuse_product(network.leaves[last[0]].term, network.leaves[last[1]].term);
    }
    if (!formula.is_constant()) {
      const ProcId component = network.leaves[last.front()].term;
      const std::size_t depth = open_.size();
      try {
        open_.push_back(process);
        Answer answer = decompose_component(component, division.leave(formula));
        open_.pop_back();
        return answer;
      } catch (const TooManyCases&) {
        if (holes_.contains(component)) throw;
        open_.resize(depth);
        formula = divide(division, formula, network, order[next++]);
      }
    }
    result_.unexplored += order.size() - next;
    return constant_answer(formula.rows.front().is_constant(true));
  }

  // The components with holes. Without any, the one with the widest parallel inside, if that is worth taking apart.
  std::vector<std::uint32_t> kept_whole(const Network& network) {
    std::vector<std::uint32_t> kept;
    for (std::uint32_t at = 0; at < network.leaves.size(); ++at) {
      if (holes_.contains(network.leaves[at].term)) kept.push_back(at);
    }
    if (!kept.empty()) return kept;
    const auto widest =
        std::ranges::max_element(network.leaves, {}, [&](const auto& leaf) { return width(leaf.term); });
    if (!is_worth_taking_apart(widest->term)) return {};
    return {static_cast<std::uint32_t>(widest - network.leaves.begin())};
  }

  bool is_worth_taking_apart(ProcId term) {
    return width(term) >= options_.least_width && !may_grow(store_.processes, term);
  }

  Equations divide(const Division& division, const Equations& formula, const Network& network, std::uint32_t at) {
    const ProcId component = network.leaves[at].term;
    const Behaviour& behaviour = behaviours_.of(component, horizon_);
    Equations quotient = division.divide(formula, at, behaviour.minimised, beyond_);
    const std::size_t rows = quotient.rows.size();
    quotient = simplify(std::move(quotient), budget_);
    result_.divisions.push_back(
        {component, behaviour.states, behaviour.minimised.size(), rows, quotient.rows.size(), behaviour.is_cut});
    return quotient;
  }

  Answer decompose_component(ProcId component, Equations formula) {
    if (store_.processes[component].kind == ProcKind::hole) return claim_on(component, std::move(formula), budget_);
    const auto is_part = [&](ProcId term) {
      const Proc node = store_.processes[term];
      if (!node.is_static()) return node.kind == ProcKind::hole;
      return holes_.contains(term) || is_worth_taking_apart(term);
    };
    const auto solve = [&](ProcId part, Equations claimed) { return decompose(part, std::move(claimed)); };
    return purify(reduce_context(store_, component, formula, is_part, budget_), solve, budget_);
  }

  // About how many components can run side by side in a term. A recursive call counts as one.
  std::size_t width(ProcId term) {
    guard_stack();
    if (const auto [known, is_new] = widths_.try_emplace(term, 1); !is_new) return known->second;
    std::size_t total = 0;
    for (const ProcId child : store_.processes.children(term)) {
      total = store_.processes[term].is_composition() ? total + width(child) : std::max(total, width(child));
    }
    return widths_[term] = std::clamp<std::size_t>(total, 1, UINT32_MAX);
  }

  const Hole& hole_in(ProcId term) const { return store_.processes[store_.processes[holes_.at(term)].hole()]; }

  [[noreturn]] void refuse_product(ProcId one, ProcId other) const {
    const std::string& first = hole_in(one).name;
    const std::string& second = hole_in(other).name;
    const std::string who = first == second ? fmt::format("two copies of the hole `{}`", first)
                                            : fmt::format("the holes `{}` and `{}`", first, second);
    throw InputError({},
                     who +
                         " run in parallel, and what one must do depends on the other, so in general no finite "
                         "combination of claims says what they need",
                     "put a process in the place of one of them, or propose a formula for each and check a sequent");
  }

  [[noreturn]] void refuse_recursion(ProcId process) const {
    throw InputError({},
                     fmt::format("the hole `{}` is in a recursion that passes through a parallel or a relabelling, so "
                                 "its context can grow without end",
                                 hole_in(process).name),
                     "move that operator outside the recursion");
  }

  Store& store_;
  const DecompositionOptions& options_;
  Budget& budget_;
  absl::flat_hash_map<ProcId, ProcId> holes_;
  absl::flat_hash_map<ProcId, std::size_t> widths_;
  Behaviours behaviours_;
  std::size_t horizon_ = SIZE_MAX;
  bool beyond_ = false;
  std::vector<ProcId> open_;  // the terms whose last component is being taken apart
  Decomposition result_;
};

}  // namespace

Decomposition decompose(Store& store, ProcId process, FormulaId formula, Budget& budget,
                        const DecompositionOptions& options) {
  return Decomposer(store, process, options, budget).run(process, formula);
}

FormulaId deadlock_freedom(Store& store, ProcId process) {
  Formulas& formulas = store.formulas;
  const Labels any{alphabet(store, process), SetId::empty, true};
  const VariableId variable = formulas.declare("X", Fixpoint::greatest);
  const FormulaId alive = formulas.disjunction({formulas.diamond(any, FormulaId::truth), FormulaId::terminated});
  formulas.define(variable, formulas.conjunction({alive, formulas.box(any, formulas.variable(variable))}));
  return formulas.variable(variable);
}

}  // namespace ssar::compose
